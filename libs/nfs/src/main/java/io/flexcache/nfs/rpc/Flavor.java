package io.flexcache.nfs.rpc;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The ways in which a call can show who makes it, by the names and numbers that mounts use (RFC 2623). */
public enum Flavor {
    SYS(Credential.AUTH_SYS, 0),
    /** Kerberos proves who calls. */
    KRB5(390_003, 1),
    /** It also signs arguments and results. */
    KRB5I(390_004, 2),
    /** It also encrypts them. */
    KRB5P(390_005, 3);

    private final int number;
    private final int service;

    Flavor(int number, int service) {
        this.number = number;
        this.service = service;
    }

    public static Flavor named(String name) {
        return valueOf(name.toUpperCase(Locale.ROOT));
    }

    public static Optional<Flavor> ofService(int service) {
        return Stream.of(KRB5, KRB5I, KRB5P)
                .filter(flavor -> flavor.service == service)
                .findFirst();
    }

    /** As MOUNT lists it. */
    public int number() {
        return number;
    }

    /** RPCSEC_GSS's number for the protection that it gives. */
    public int service() {
        return service;
    }
}
