package io.flexcache.bucket.tier;

import io.flexcache.store.Store;
import io.flexcache.store.data.BlockReader;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.SequencedSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Follows what is read. A segment on the disk is noted as used. A cold block that is read twice is written again at the log's
 * end, so one pass over the volume displaces nothing; where nothing moves out, once is enough. Only the loop may call it.
 */
public final class Heat implements BlockReader.Listener {
    private static final int MAX_REMEMBERED = 1 << 16;
    private static final int MAX_RETURNING = 4096;
    private static final int EXTENTS_PER_MOVE = 16;
    private static final Duration NOTING = Duration.ofSeconds(1);
    /** A segment's row is written again only when its last use is older than this share of the policy's age. */
    private static final int PRECISION = 64;

    private record Spot(long segment, long offset, int skip) {}

    private final Loop loop;
    private final Store store;
    private final Supplier<Policy> policy;
    private final Set<Long> used = new HashSet<>();
    private final SequencedSet<Spot> readOnce = new LinkedHashSet<>();
    private final SequencedSet<Extent> returning = new LinkedHashSet<>();
    private boolean moving;
    private boolean ownRead;
    private long broughtBackBytes;

    public Heat(Loop loop, Store store, Supplier<Policy> policy) {
        this.loop = loop;
        this.store = store;
        this.policy = policy;
        loop.every(NOTING, this::noteUse);
    }

    @Override
    public void read(Extent extent, Extent.Stored block, boolean cold) {
        if (ownRead) {
            return;
        }
        boolean tiers = policy.get().movesOut();
        if (!cold) {
            if (tiers) {
                used.add(block.segment());
            }
            return;
        }
        var spot = new Spot(block.segment(), block.offset(), block.skip());
        if (tiers && readOnce.add(spot)) {
            if (readOnce.size() > MAX_REMEMBERED) {
                readOnce.removeFirst();
            }
        } else if (returning.size() < MAX_RETURNING) {
            store.extentTable().holder(extent).ifPresent(returning::add);
            if (!moving) {
                moving = true;
                loop.execute(this::returnSome);
            }
        }
    }

    private void noteUse() {
        Instant now = loop.now();
        long fresh = now.minus(policy.get().after().dividedBy(PRECISION)).getEpochSecond();
        for (long segment : used) {
            StoreSchema.SealedSegment row = store.ledger().sealed(segment);
            if (row != null && row.usedAt() < fresh && store.problem() == null) {
                store.ledger().used(segment, now);
            }
        }
        used.clear();
    }

    private void returnSome() {
        List<Extent> batch = new ArrayList<>();
        while (!returning.isEmpty() && batch.size() < EXTENTS_PER_MOVE) {
            Extent next = returning.removeFirst();
            if (store.extentTable().contains(next) && store.extentTable().isCold(next)) {
                batch.add(next);
            }
        }
        if (batch.isEmpty() || !policy.get().hasRoomForHot(store.room())) {
            returning.clear();
            moving = false;
        } else {
            Futures.always(Attempts.patiently(loop, () -> bringBack(batch)), () -> loop.execute(this::returnSome));
        }
    }

    /** Writes whole cold extents again, and gives those that cannot be read. It throws {@code NotYet} while the store is behind. */
    CompletableFuture<List<BlockReader.Damage>> bringBack(List<Extent> extents) {
        store.requireReadyFor(List.of());
        ownRead = true;
        try {
            return store.mover().move(extents).thenApply(damage -> {
                broughtBackBytes +=
                        extents.stream().mapToLong(Extent::storedBytes).sum();
                return damage;
            });
        } finally {
            ownRead = false;
        }
    }

    public long broughtBackBytes() {
        return broughtBackBytes;
    }
}
