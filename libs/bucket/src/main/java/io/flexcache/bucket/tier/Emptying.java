package io.flexcache.bucket.tier;

import io.flexcache.bucket.shipping.Depot;
import io.flexcache.store.Store;
import io.flexcache.store.data.Ledger;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.loop.Attempts;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Brings back all that is live in a cold segment: in one that is mostly dead, or in any if the policy says so. One thread may call it. */
public final class Emptying {
    private static final double SPARSE = 0.25;
    private static final int EXTENTS_PER_MOVE = 16;
    /** The sparsest may be one whose object is damaged, and trying it again at once would gain nothing. */
    private static final Duration AFTER_DAMAGE = Duration.ofHours(1);

    private final Depot depot;
    private final Store store;
    private final Heat heat;
    private final Set<Long> damaged = new HashSet<>();
    private long damagedAt;

    public Emptying(Depot depot, Heat heat) {
        this.depot = depot;
        this.heat = heat;
        store = depot.store();
    }

    /** Empties one, and says whether there was one. */
    public boolean step(Policy policy) {
        if (System.nanoTime() - damagedAt > AFTER_DAMAGE.toNanos()) {
            damaged.clear();
        }
        Optional<Ledger.Candidate> victim = depot.get(() -> store.ledger()
                .sparsestCold(damaged)
                .filter(found -> (policy.bringBack() || (policy.movesOut() && found.share() <= SPARSE))
                        && policy.isRoomy(store.room())));
        victim.ifPresent(found -> empty(found.segment()));
        return victim.isPresent();
    }

    private void empty(long segment) {
        for (List<Extent> batch = next(segment, null); !batch.isEmpty(); batch = next(segment, batch.getLast())) {
            List<Extent> moving = batch;
            if (!depot.await(() -> Attempts.patiently(depot.loop(), () -> heat.bringBack(moving)))
                    .isEmpty()) {
                damaged.add(segment);
                damagedAt = System.nanoTime();
            }
        }
    }

    private List<Extent> next(long segment, @Nullable Extent after) {
        return depot.get(() -> store.extentTable().inSegment(segment, after, EXTENTS_PER_MOVE));
    }
}
