package io.flexcache.store;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.store.data.BlockReader;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.ScrubPlace;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the index and then all stored data, over and over, so that damage is found before it is needed. It keeps its place
 * through restarts. Only the loop may call it.
 */
public final class Scrub {
    /** A node that has just started has better things to do. */
    public static final Duration FIRST_DELAY = Duration.ofMinutes(10);

    private static final long LEAST_BYTES_PER_SECOND = 4 << 20;

    /** A large volume is read as fast as this needs. */
    private static final Duration LONGEST_PASS = Duration.ofDays(14);

    /** What a smaller block counts for. */
    private static final int LEAST_READ_BYTES = 16 << 10;

    private static final int EXTENTS_PER_STEP = 64;
    private static final Duration INDEX_STEP = Duration.ofSeconds(15);
    private static final Duration REST = Duration.ofHours(24);

    private final Loop loop;
    private final Store store;
    private final Consumer<Extent> damaged;
    private ScrubPlace place = new ScrubPlace(0, 0, 0, 0);

    /** {@code damaged} hears, on the loop, of each whole extent that cannot be read. */
    public Scrub(Loop loop, Store store, Consumer<Extent> damaged) {
        this.loop = loop;
        this.store = store;
        this.damaged = damaged;
    }

    public void start(Duration delay) {
        loop.after(delay, () -> guarded(this::resume));
    }

    /** An index that cannot be read has been reported already. */
    private void guarded(Runnable step) {
        try {
            step.run();
        } catch (VolumeException _) {
            start(FIRST_DELAY);
        }
    }

    private void resume() {
        place = requireNonNullElse(store.tables().get(StoreSchema.SCRUB), place);
        long rest = place.notBefore() - loop.now().getEpochSecond();
        if (rest > 0 && rest <= REST.toSeconds()) {
            start(Duration.ofSeconds(rest));
        } else if (place.segment() > 0) {
            readData(null);
        } else {
            readIndex();
        }
    }

    private void reach(ScrubPlace next) {
        place = next;
        store.tables().put(StoreSchema.SCRUB, next);
    }

    private void readIndex() {
        long from = place.inIndex();
        Futures.when(
                loop.background(() -> store.index().scrub(from)), next -> guarded(() -> indexRead(next)), thrown -> {
                    store.tables().log().fail("Cannot read the index", thrown);
                    guarded(() -> indexRead(0));
                });
    }

    private void indexRead(long next) {
        if (next == 0) {
            reach(new ScrubPlace(0, store.segments().active(), 0, 1));
            readData(null);
        } else {
            reach(new ScrubPlace(0, 0, next, 0));
            Duration forAll = Duration.ofSeconds(store.tables().checkpoints().storedBytes())
                    .dividedBy(LEAST_BYTES_PER_SECOND);
            loop.after(forAll.compareTo(INDEX_STEP) < 0 ? forAll : INDEX_STEP, this::readIndex);
        }
    }

    private void readData(@Nullable Extent after) {
        List<Extent> batch = store.ledger().isCold(place.segment())
                ? List.of()
                : store.extentTable().inSegment(place.segment(), after, EXTENTS_PER_STEP);
        if (batch.isEmpty()) {
            Long next = store.ledger().liveAfter(place.segment());
            if (next == null || next > place.lastSegment()) {
                reach(new ScrubPlace(loop.now().plus(REST).getEpochSecond(), 0, 0, 0));
                start(REST);
            } else {
                reach(new ScrubPlace(0, place.lastSegment(), 0, next));
                loop.execute(() -> guarded(() -> readData(null)));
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
                () -> loop.after(pauseAfter(batch), () -> guarded(() -> readData(batch.getLast()))));
    }

    /** Reads all that is live in one segment at once, and says whether it is whole. */
    public static CompletableFuture<Boolean> isWhole(Loop loop, Store store, long segment) {
        return isWhole(loop, store, segment, null);
    }

    private static CompletableFuture<Boolean> isWhole(Loop loop, Store store, long segment, @Nullable Extent after) {
        List<Extent> batch = store.extentTable().inSegment(segment, after, EXTENTS_PER_STEP);
        return batch.isEmpty()
                ? completedFuture(true)
                : store.reader()
                        .verify(batch)
                        .thenComposeAsync(
                                damage -> damage.isEmpty()
                                        ? isWhole(loop, store, segment, batch.getLast())
                                        : completedFuture(false),
                                loop);
    }

    private Duration pauseAfter(List<Extent> batch) {
        long bytes = batch.stream()
                .mapToLong(extent -> Math.max(LEAST_READ_BYTES, extent.storedBytes()))
                .sum();
        long perSecond = Math.max(LEAST_BYTES_PER_SECOND, store.ledger().warmBytes() / LONGEST_PASS.toSeconds());
        return Duration.ofSeconds(bytes).dividedBy(perSecond);
    }
}
