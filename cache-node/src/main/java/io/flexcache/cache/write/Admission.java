package io.flexcache.cache.write;

import static java.util.Objects.requireNonNull;

import io.flexcache.cache.eviction.Evictor;
import io.flexcache.cache.flush.Flusher;
import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.quota.HeldCredits;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Room;
import io.flexcache.store.tree.Occupancy;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.loop.NotYet;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides whether a change fits the origin's credit, the quotas and the cache's disk. Only the loop may call it. */
public final class Admission {
    /** What a change takes from the credit for space, and from those for quotas. */
    record Price(long cost, List<Wire.QuotaAmount> charges) {}

    private final Room room;
    private final Journal journal;
    private final Flusher flusher;
    private final Evictor evictor;
    private final HeldCredits quotas;

    public Admission(Room room, Journal journal, Flusher flusher, Evictor evictor, HeldCredits quotas) {
        this.room = room;
        this.journal = journal;
        this.flusher = flusher;
        this.evictor = evictor;
        this.quotas = quotas;
    }

    /** Throws {@link NotYet} while flushing or eviction will make room, and gives nothing when neither will. */
    Optional<Price> admit(Plan plan, Occupancy.@Nullable Count count, boolean allocates) {
        long growth = count == null ? 0 : count.growth();
        long stored = Protocol.cost(plan.effects());
        long cost = stored + (allocates ? Room.toKeep(growth) : 0) + (journal.chargesCuts() ? Cuts.cost(plan) : 0);
        if (cost > room.capacityBytes() / 4 && allocates) {
            return Optional.empty();
        }
        List<Wire.QuotaAmount> charges = quotas.charge(count == null || growth == 0 ? plan : atMost(plan, count));
        if (!journal.hasRoomFor(cost) || !evictor.hasRoomFor(2 * stored)) {
            if (journal.hasRoomFor(cost) && !evictor.isStuck()) {
                throw new NotYet(evictor.progress());
            }
            if (journal.changes().isEmpty()) {
                return Optional.empty();
            }
            flusher.sendAll();
            throw new NotYet(journal.shrunk());
        }
        return Optional.of(new Price(cost, charges));
    }

    /** A file never shows more bytes than its size, but is charged all that it may have gained. */
    private static Plan atMost(Plan plan, Occupancy.Count count) {
        long before = requireNonNull(plan.outcome().before().get(count.file())).usedBytes();
        return new Occupancy.Count(count.file(), before + count.growth(), count.growth(), count.reserve())
                .applyTo(plan);
    }
}
