package io.flexcache.origin.space;

import io.flexcache.origin.delegation.Delegation;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.delegation.Grants;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Recalls delegations that nobody is asking for. Only the loop may call it. */
public final class Scrubber {
    public static final int MAX_WRITE_DELEGATIONS = 100_000;

    private static final Duration IDLE = Duration.ofMinutes(15);
    private static final Duration TICK = Duration.ofSeconds(1);
    private static final int RECALLS_PER_TICK = 16_384;

    private final Loop loop;
    private final Delegations delegations;
    private final Credits credits;

    public Scrubber(Loop loop, Delegations delegations, Credits credits) {
        this.loop = loop;
        this.delegations = delegations;
        this.credits = credits;
        loop.every(TICK, this::scrub);
    }

    private void scrub() {
        recallOldest(Wire.Kind.WRITE, credits.isNearlyFull() ? 0 : MAX_WRITE_DELEGATIONS, true);
        if (delegations.ofKind(Wire.Kind.READ).size() > Grants.MAX_READ_DELEGATIONS) {
            for (Delegation held : List.copyOf(delegations.ofKind(Wire.Kind.READ))) {
                if (held.peer().isAwayLongerThan(Duration.ZERO)) {
                    // They stood only for the files that the cache may have open, which may now be any.
                    held.peer().setClaimsKnown(false);
                    delegations.end(held);
                }
            }
        }
        recallOldest(Wire.Kind.READ, Grants.MAX_READ_DELEGATIONS, false);
    }

    /** Asks for every write delegation, for the credit behind them; says whether a holder can answer. */
    public boolean reclaimCredit() {
        return recallOldest(Wire.Kind.WRITE, 0, false) > 0;
    }

    private int recallOldest(Wire.Kind kind, int keep, boolean idleToo) {
        int excess = delegations.ofKind(kind).size() - keep;
        int asked = 0;
        List<Delegation> unused = new ArrayList<>();
        for (Delegation held : delegations.ofKind(kind)) {
            boolean idle = idleToo && loop.nanos() - held.usedAt() >= IDLE.toNanos();
            if (asked == RECALLS_PER_TICK || (asked >= excess && !idle)) {
                break;
            }
            if (held.peer().connection() != null) {
                if (asked < excess) {
                    delegations.recall(held, true);
                } else {
                    unused.add(held);
                }
                asked++;
            }
        }
        unused.forEach(delegations::recallIdle);
        return asked;
    }
}
