package io.flexcache.e2e.kubernetes.harness;

import java.time.Duration;

/** A link to an origin, for a cache's spec.origin.address. */
public final class Wan {
    private final Gateway gateway;
    private final String address;
    private final int port;

    Wan(Gateway gateway, String address, int port) {
        this.gateway = gateway;
        this.address = address;
        this.port = port;
    }

    public String address() {
        return address;
    }

    public void cut() {
        gateway.ask("cut " + port);
    }

    public void restore() {
        gateway.ask("restore " + port);
    }

    public void roundTrip(Duration time) {
        gateway.ask("delay %d %s".formatted(port, time));
    }
}
