package io.flexcache.smb.transport;

import io.netty.util.internal.PlatformDependent;
import java.util.concurrent.atomic.AtomicLong;

/** What the frames of all connections hold together, with the responses that they ask for. Any thread may call it. */
final class Memory {
    /** So much never waits for other connections' memory, so none can starve another. */
    static final int SMALL_BYTES = 8 << 10;

    /** Past this, larger frames wait. NFS and the link to the origin need buffers too. */
    private static final long FULL_BYTES = Math.min(96 << 20, PlatformDependent.maxDirectMemory() / 5);

    private final AtomicLong held = new AtomicLong();

    /** Past this, every connection is held to one frame at a time. */
    boolean isScarce() {
        return held.get() >= FULL_BYTES / 2;
    }

    boolean isFull() {
        return held.get() >= FULL_BYTES;
    }

    /** Takes bytes, or gives them back. */
    void hold(long bytes) {
        held.addAndGet(bytes);
    }
}
