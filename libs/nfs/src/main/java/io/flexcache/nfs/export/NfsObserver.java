package io.flexcache.nfs.export;

/** Hears of each operation once it has been answered. It is called on the event loop, and must not block. */
@FunctionalInterface
public interface NfsObserver {
    NfsObserver NONE = (_, _, _) -> {};

    /** Both names come from a fixed set, such as "WRITE" and "OK", and so are fit for a metric's labels. */
    void observe(String operation, long nanoseconds, String status);
}
