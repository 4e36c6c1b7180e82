package io.flexcache.volume.loop;

/** A node's two limits, which the clients of all its protocols share. Any thread may call it. */
public final class Rates {
    private final Throttle operations = new Throttle();
    private final Throttle bytes = new Throttle();

    /** Holds for requests that wait already too. Zero is no limit. */
    public void set(long operationsPerSecond, long bytesPerSecond) {
        operations.set(operationsPerSecond);
        bytes.set(bytesPerSecond);
    }

    public Throttle operations() {
        return operations;
    }

    public Throttle bytes() {
        return bytes;
    }
}
