package io.flexcache.origin.change;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.change.Plan;

/** The name in the volume's root that is kept for the snapshots. */
public final class SnapshotFolderName {
    public static final Bytes NAME = Bytes.of(".snapshot");

    private SnapshotFolderName() {}

    /** Refuses a change that would hide the folder behind a name of the volume's own. */
    static void requireUncovered(Plan plan) {
        for (Effect effect : plan.effects()) {
            if (effect instanceof Effect.AddEntry(InodeId directory, Entry entry)
                    && directory.equals(InodeId.ROOT)
                    && entry.name().equals(NAME)) {
                throw new VolumeException(Failure.NOT_PERMITTED);
            }
        }
    }
}
