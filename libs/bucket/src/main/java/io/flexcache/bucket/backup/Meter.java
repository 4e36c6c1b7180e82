package io.flexcache.bucket.backup;

import java.util.concurrent.atomic.AtomicLong;

/** How far some work has got. Any thread may call it. */
public final class Meter {
    private final AtomicLong done = new AtomicLong();
    private final AtomicLong total = new AtomicLong();

    void expect(long bytes) {
        total.addAndGet(bytes);
    }

    void advance(long bytes) {
        done.addAndGet(bytes);
    }

    public long doneBytes() {
        return done.get();
    }

    /** It may rise as the work goes on. */
    public long totalBytes() {
        return Math.max(total.get(), done.get());
    }
}
