package io.flexcache.origin.change;

import io.flexcache.origin.peer.Peer;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.change.Plan;
import java.util.List;

/** What holds changes to the quotas. By default nothing is limited. */
public interface Limits {
    /** Refuses a plan, or throws {@code NotYet}, unless it fits. */
    default void admit(Plan plan) {}

    /** Runs {@code apply}, within the record that makes the change. */
    default void change(List<Effect> effects, Runnable apply) {
        apply.run();
    }

    /** Follows that record. */
    default void changed(List<Effect> effects) {}

    /** Takes a flushed change's charges from its cache's credits. */
    default void spend(PeerId site, List<Wire.QuotaAmount> charges) {}

    default boolean allowsWriteBack(Peer peer) {
        return true;
    }
}
