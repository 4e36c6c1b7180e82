package io.flexcache.smb.logon;

import io.flexcache.smb.keys.Primitives;
import io.flexcache.smb.wire.Fields;
import io.flexcache.volume.Bytes;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.SequencedMap;
import java.util.SequencedSet;
import java.util.function.LongSupplier;

/**
 * Slows the guessing of passwords. Each failure uses up some of an allowance that comes back with time: one for the name
 * at that host, and one for the host. There is none for a name alone, with which anybody could lock its user out. It
 * belongs to the logons' thread.
 */
final class FailedLogons {
    static final int MAX_ENTRIES = 16_384;
    static final Allowance FOR_NAME = new Allowance(10, Duration.ofSeconds(30));
    static final Allowance FOR_HOST = new Allowance(100, Duration.ofSeconds(3));

    /** So many failures at once, and then one in each period. */
    record Allowance(int failures, Duration period) {}

    /** The name is hashed, so that each entry is small. It is empty for the whole host. */
    private record Party(Bytes network, Bytes name) {}

    private final LongSupplier nanos;

    /** When each party's allowance will be whole again. */
    private final SequencedMap<Party, Long> wholeAt = new LinkedHashMap<>();

    /** Many users may share an address, so those who have logged on from it are spared its allowance. */
    private final SequencedSet<Party> proven = new LinkedHashSet<>();

    FailedLogons(LongSupplier nanos) {
        this.nanos = nanos;
    }

    boolean allows(InetAddress host, String name) {
        Party party = party(host, name);
        return hasLeft(party, FOR_NAME) && (proven.contains(party) || hasLeft(party(host), FOR_HOST));
    }

    void failed(InetAddress host, String name) {
        spend(party(host, name), FOR_NAME);
        spend(party(host), FOR_HOST);
    }

    void succeeded(InetAddress host, String name) {
        proven.addLast(party(host, name));
        if (proven.size() > MAX_ENTRIES) {
            proven.removeFirst();
        }
    }

    private boolean hasLeft(Party party, Allowance allowance) {
        return debt(party) <= (allowance.failures() - 1) * allowance.period().toNanos();
    }

    private void spend(Party party, Allowance allowance) {
        wholeAt.putLast(
                party, nanos.getAsLong() + debt(party) + allowance.period().toNanos());
        if (wholeAt.size() > MAX_ENTRIES) {
            wholeAt.pollFirstEntry();
        }
    }

    private long debt(Party party) {
        Long at = wholeAt.get(party);
        return at == null ? 0 : Math.max(0, at - nanos.getAsLong());
    }

    private static Party party(InetAddress host, String name) {
        return new Party(party(host).network(), Bytes.of(Primitives.digest("SHA-256", Fields.utf16(name))));
    }

    /** One machine can have any address of its IPv6 network. */
    private static Party party(InetAddress host) {
        byte[] address = host.getAddress();
        return new Party(Bytes.of(Arrays.copyOf(address, Math.min(address.length, 8))), Bytes.EMPTY);
    }
}
