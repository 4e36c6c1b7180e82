package io.flexcache.nfs.rpc;

import io.netty.util.internal.PlatformDependent;
import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.concurrent.atomic.AtomicLong;

/** What the calls of all a server's connections hold together. Any thread may call it. */
final class CallMemory {
    /** A record, or a reply's data, of up to this size never waits for memory, so no connection can starve another. */
    static final int SMALL_BYTES = 8 << 10;

    /** Past this, larger records wait and replies are cut short. The pool rounds sizes up, and the link needs buffers too. */
    static final long FULL_BYTES = Math.min(160 << 20, PlatformDependent.maxDirectMemory() / 5 * 2);

    /** Past this, every connection is held to one call at a time. */
    static final long SCARCE_BYTES = FULL_BYTES / 5 * 3;

    /** A connection whose record needs memory. */
    interface Claimant {
        /** Hears, on any thread, that it holds the bytes now. */
        void granted(int bytes);
    }

    private record Claim(Claimant claimant, int bytes) {}

    private final AtomicLong held = new AtomicLong();

    /** At most one for each connection. */
    private final SequencedSet<Claim> waiting = new LinkedHashSet<>();

    private volatile boolean awaited;

    boolean isScarce() {
        return held.get() >= SCARCE_BYTES;
    }

    boolean isFull() {
        return held.get() >= FULL_BYTES;
    }

    boolean isAwaited() {
        return awaited;
    }

    /** Takes bytes whatever is left, or gives them back. */
    void hold(int bytes) {
        held.addAndGet(bytes);
        if (bytes < 0 && awaited) {
            grant();
        }
    }

    /** Takes the bytes and says so, or else takes them in the claimant's turn. */
    synchronized boolean claim(Claimant claimant, int bytes) {
        if (waiting.isEmpty() && !isFull()) {
            held.addAndGet(bytes);
            return true;
        }
        waiting.add(new Claim(claimant, bytes));
        awaited = true;
        grant();
        return false;
    }

    synchronized void withdraw(Claimant claimant, int bytes) {
        waiting.remove(new Claim(claimant, bytes));
        awaited = !waiting.isEmpty();
    }

    private synchronized void grant() {
        while (!waiting.isEmpty() && !isFull()) {
            Claim next = waiting.removeFirst();
            held.addAndGet(next.bytes);
            next.claimant.granted(next.bytes);
        }
        awaited = !waiting.isEmpty();
    }
}
