package io.flexcache.cache.ahead;

import io.flexcache.cache.link.Way;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.Signal;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;

/** Bounds the names and grants that are under way ahead of need. Clients' own lookups wait behind them, so they get what the link carries in under a second, and half of a WAN cap. Only the loop may call it. */
public final class LinkShare {
    /** About what an entry and its grant take. */
    private static final int INODE_BYTES = 160;

    private static final int MOST = 4096;

    private final Loop loop;
    private final Way receiving;
    private final Signal freed = new Signal();
    private int underWay;

    /** Zero is no cap. */
    private final LongSupplier capBytesPerSecond;

    private long paidAt;

    public LinkShare(Loop loop, Way receiving, LongSupplier capBytesPerSecond) {
        this.capBytesPerSecond = capBytesPerSecond;
        paidAt = loop.nanos();
        this.loop = loop;
        this.receiving = receiving;
    }

    /** How many more inodes may be asked about now. */
    int room() {
        return (int) Math.max(0, Math.min(MOST, receiving.limit() / 2 / INODE_BYTES) - underWay);
    }

    /** Counts so many until the answer has come, and the cap has paid for it. */
    <T> CompletableFuture<T> during(int inodes, CompletableFuture<T> answer) {
        underWay += inodes;
        long cap = capBytesPerSecond.getAsLong();
        long paid = cap == 0
                ? loop.nanos()
                : Math.max(paidAt, loop.nanos())
                        + Duration.ofSeconds(2L * inodes * INODE_BYTES).toNanos() / cap;
        paidAt = paid;
        return answer.whenComplete((_, _) -> {
            if (paid > loop.nanos()) {
                loop.after(Duration.ofNanos(paid - loop.nanos()), () -> free(inodes));
            } else {
                free(inodes);
            }
        });
    }

    private void free(int inodes) {
        underWay -= inodes;
        loop.execute(freed::raise);
    }

    CompletableFuture<Void> freed() {
        return freed.next();
    }
}
