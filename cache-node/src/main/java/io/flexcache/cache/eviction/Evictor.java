package io.flexcache.cache.eviction;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.flush.Journal;
import io.flexcache.store.Store;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.Signal;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Evicts from nine tenths full down to seventeen twentieths. The log's order is the order of first use, so the oldest segment's
 * clean data goes first. What was read again in the newer half of the log is spared while anything else can go. Only the loop may call it.
 */
public final class Evictor {
    private static final Logger LOG = Logger.getLogger(Evictor.class.getName());
    private static final int EXTENTS_PER_STEP = 16;
    private static final int MAX_USERS_PER_STEP = 1024;
    private static final int MAX_REMEMBERED = 1 << 17;
    /** Who must know of a range that has gone. */
    public interface Listener {
        void evicted(InodeId file, long start, long end);
    }

    private record Region(long stream, long mebibyte) {
        static Region of(Extent extent) {
            return new Region(extent.stream(), extent.start() >> 20);
        }
    }

    private final Loop loop;
    private final Store store;
    private final Journal journal;
    private final Delegations delegations;
    private final Signal progress = new Signal();
    /** With the segment that was being written when each was last read. */
    private final SequencedMap<Region, Long> reread = new LinkedHashMap<>();

    private Listener listener = (_, _, _) -> {};
    private boolean evicting;
    private boolean stuck;
    private long wantedBytes;

    public Evictor(Loop loop, Store store, Journal journal, Delegations delegations) {
        this.loop = loop;
        this.store = store;
        this.journal = journal;
        this.delegations = delegations;
        store.onDamage(this::damaged);
        loop.every(Duration.ofSeconds(1), () -> {
            stuck = false;
            consider();
        });
    }

    public void onEviction(Listener chosen) {
        listener = chosen;
    }

    /** Starts evicting too, if it is time. */
    public boolean hasRoomFor(long bytes) {
        boolean fits = bytes <= store.room().freeBytes();
        wantedBytes = fits ? wantedBytes : Math.max(wantedBytes, bytes);
        consider();
        return fits;
    }

    /** Whether nothing clean was left a moment ago. */
    public boolean isStuck() {
        return stuck;
    }

    public CompletableFuture<Void> progress() {
        return progress.next();
    }

    public void used(List<Extent> extents) {
        long active = store.segments().active();
        for (Extent extent : extents) {

            if (extent.content() instanceof Extent.Stored block ? block.segment() < active : extent.hasData()) {
                reread.putLast(Region.of(extent), active);
            }
        }
        while (reread.size() > MAX_REMEMBERED) {
            reread.pollFirstEntry();
        }
    }

    private boolean isShortOf(int twentieths) {
        return store.room().freeBytes() < Math.max(wantedBytes, store.room().capacityBytes() / 20 * twentieths);
    }

    private void consider() {
        if (!evicting && !stuck && store.problem() == null && isShortOf(2)) {
            evicting = true;
            long half = store.ledger().liveBytes() / store.segments().segmentBytes() / 2;
            long middle = store.segments().active() - half;
            loop.execute(() -> step(0, null, middle));
        }
    }

    /** Evicts what was last used no later than while the segment {@code usedBy} was being written. */
    private void step(long segment, @Nullable Extent after, long usedBy) {
        List<Extent> batch = store.extentTable().inSegment(segment, after, EXTENTS_PER_STEP);
        Long next = batch.isEmpty() ? store.ledger().liveAfter(segment) : Long.valueOf(segment);
        boolean exhausted = next == null || next > usedBy;
        if (!isShortOf(3) || store.problem() != null || (exhausted && usedBy == Long.MAX_VALUE)) {
            stuck = isShortOf(2);
            evicting = false;
            wantedBytes = 0;
            progress.raise();
            return;
        }
        store.tables()
                .atomically(() -> batch.stream().flatMap(this::users).distinct().toList().stream()
                        .filter(extent -> isClean(extent) && reread.getOrDefault(Region.of(extent), 0L) <= usedBy)
                        .forEach(extent -> {
                            store.extents().remove(extent);
                            listener.evicted(new InodeId(extent.stream()), extent.start(), extent.end());
                        }));
        loop.execute(() -> {
            progress.raise();
            if (next == null || exhausted) {
                long left = store.segments().active() - usedBy;
                step(0, null, left <= 1 ? Long.MAX_VALUE : usedBy + left / 2);
            } else {
                step(next, batch.isEmpty() ? null : batch.getLast(), usedBy);
            }
        });
    }

    /** Data of the pool goes with the last file that has it. What one step leaves, a later pass takes. */
    private Stream<Extent> users(Extent stored) {
        return stored.stream() == Extent.POOL
                ? store.extentTable().usersOf(stored, MAX_USERS_PER_STEP).stream()
                : Stream.of(stored);
    }

    /** The journal's streams, and those set aside, have negative numbers. */
    private boolean isClean(Extent extent) {
        return extent.stream() > 0
                && !journal.contains(extent.stamp())
                && !delegations.isDiscarded(new InodeId(extent.stream()));
    }

    /** Drops a range that could not be read if the origin has it, and says whether it does. */
    public boolean damaged(Extent extent) {
        if (extent.stream() == Extent.POOL) {
            return users(extent).toList().stream()
                            .filter(user -> !damaged(user))
                            .count()
                    == 0;
        }
        var file = new InodeId(extent.stream());
        if (!isClean(extent)) {
            LOG.severe(() -> "Bytes %d to %d of %s are damaged, and the origin lacks them."
                    .formatted(
                            extent.start(),
                            extent.end(),
                            extent.stream() > 0 ? store.tree().describe(file) : "a dirty file"));
            return false;
        }
        // The range may have been written again since it was read.
        if (!store.tree().isBusy(file)
                && store.extents()
                        .list(extent.stream(), extent.start(), extent.end())
                        .equals(List.of(extent))) {
            store.tables().atomically(() -> store.extents().drop(extent.stream(), extent.start(), extent.end()));
            listener.evicted(file, extent.start(), extent.end());
        }
        return true;
    }
}
