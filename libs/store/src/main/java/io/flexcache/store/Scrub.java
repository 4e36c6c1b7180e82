package io.flexcache.store;

import io.flexcache.store.data.BlockReader;
import io.flexcache.store.data.Extent;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads all stored data over and over, slowly, so that damage is found before it is needed. */
public final class Scrub {
    /** A node that has just started has better things to do. */
    public static final Duration FIRST_DELAY = Duration.ofMinutes(10);

    /** With a step of at most 4 MiB, this reads 4 MiB a second. */
    private static final Duration STEP = Duration.ofSeconds(1);

    private static final int EXTENTS_PER_STEP = 64;
    private static final Duration REST = Duration.ofHours(24);

    private final Loop loop;
    private final Store store;
    private final Consumer<Extent> damaged;

    /** {@code damaged} hears, on the loop, of each whole extent that cannot be read. */
    public Scrub(Loop loop, Store store, Consumer<Extent> damaged) {
        this.loop = loop;
        this.store = store;
        this.damaged = damaged;
    }

    public void start(Duration delay) {
        loop.after(delay, () -> step(0, null));
    }

    private void step(long segment, @Nullable Extent after) {
        List<Extent> batch = store.extentTable().inSegment(segment, after, EXTENTS_PER_STEP);
        if (batch.isEmpty()) {
            Long next = store.extentTable().liveSegments().higher(segment);
            if (next == null) {
                start(REST);
            } else {
                loop.execute(() -> step(next, null));
            }
            return;
        }
        Futures.always(
                store.reader()
                        .verify(batch)
                        .thenAccept(damage -> damage.stream()
                                .map(BlockReader.Damage::extent)
                                .filter(store.extentTable()::contains)
                                .forEach(damaged)),
                () -> loop.after(STEP, () -> step(segment, batch.getLast())));
    }
}
