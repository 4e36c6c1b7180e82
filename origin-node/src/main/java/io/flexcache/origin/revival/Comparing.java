package io.flexcache.origin.revival;

import io.flexcache.origin.delegation.Delegation;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.delegation.Revokes;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Says which copies and write delegations of a cache from an earlier era still fit. Only the loop may call it. */
public final class Comparing {
    /** Sites' clocks, which change counters follow, may differ by this much. */
    private static final Duration CLOCK_SLACK = Duration.ofMinutes(10);

    private final Store store;
    private final Standing standing;
    private final Delegations delegations;
    private final Revokes revokes;
    private final Set<PeerId> greeted = new HashSet<>();

    public Comparing(Store store, Standing standing, Delegations delegations, Revokes revokes) {
        this.store = store;
        this.standing = standing;
        this.delegations = delegations;
        this.revokes = revokes;
    }

    public void greeted(Peer peer) {
        greeted.add(peer.id());
    }

    /** Since the start. */
    boolean hasGreeted(Peer peer) {
        return greeted.contains(peer.id());
    }

    /** {@code era} is the cache's. */
    public Wire.Verdicts judge(Peer peer, long era, Wire.Compare compare) {
        if (compare.getCopiesCount() > Protocol.MAX_COMPARED) {
            throw new IllegalArgumentException("Too many copies are compared at once");
        }
        Wire.Verdicts.Builder verdicts = Wire.Verdicts.newBuilder();
        OriginSchema.Era present = standing.era();
        for (Wire.Compare.Copy copy : compare.getCopiesList()) {
            Optional<Attributes> own = store.tree().find(new InodeId(copy.getInode()));
            if (copy.hasGeneration() && !fits(peer, copy, own)) {
                verdicts.addUnfit(copy.getInode());
            }
            if (own.filter(found -> time(found.change()) == time(copy.getChange()))
                    .isPresent()) {
                verdicts.addSameBuilder()
                        .setInode(copy.getInode())
                        .setChange(own.get().change());
            } else if (!copy.hasGeneration() && era < present.lastLoss() && mayBeLost(copy, own, present)) {
                verdicts.addUnfit(copy.getInode());
            }
        }
        return verdicts.build();
    }

    /** A change counter without its epoch. It rises with each change, and is at least its microsecond. */
    private static long time(long change) {
        return change % Attributes.CHANGE_EPOCH_STEP;
    }

    /** If the origin has changed the file in this era, only the copy's time can tell. */
    private static boolean mayBeLost(Wire.Compare.Copy copy, Optional<Attributes> own, OriginSchema.Era era) {
        long horizon = ChronoUnit.MICROS.between(Instant.EPOCH, era.horizon().minus(CLOCK_SLACK));
        long began = era.lastLoss() - CLOCK_SLACK.toNanos() / 1000;
        return own.map(found -> time(copy.getChange()) > time(found.change())
                        || (time(found.change()) >= began && time(copy.getChange()) >= horizon))
                .orElse(true);
    }

    private boolean fits(Peer peer, Wire.Compare.Copy copy, Optional<Attributes> own) {
        Delegation recorded = delegations.find(peer, new InodeId(copy.getInode()), false);
        if (recorded == null || recorded.kind() != Wire.Kind.WRITE) {
            return copy.getGeneration() == Delegations.BORN && copy.getFlushed() == 0 && own.isEmpty();
        }
        if (recorded.generation() == copy.getGeneration() && recorded.applied() >= copy.getFlushed()) {
            return true;
        }
        revokes.revoke(List.of(recorded));
        return false;
    }
}
