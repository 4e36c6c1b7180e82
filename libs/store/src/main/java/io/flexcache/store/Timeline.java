package io.flexcache.store;

import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Tables;

/**
 * Each run of a node, and how far its log got. A peer remembers the last point that it was shown; a folder whose
 * timeline lacks that point was restored from a copy, or is a second copy. Only the loop may call it.
 */
public final class Timeline {

    private final Tables tables;
    private final long run;
    private final long record;

    /** Begins a run, which the caller names by a random number other than zero. */
    public Timeline(Tables tables, long run) {
        this.tables = tables;
        this.run = run;
        tables.atomically(() -> {
            tables.put(
                    StoreSchema.ENDED_RUNS,
                    tables.number(StoreSchema.CURRENT_RUN),
                    tables.log().found());
            tables.put(StoreSchema.CURRENT_RUN, run);
        });
        record = tables.log().appended();
    }

    public long run() {
        return run;
    }

    /** Until it is, no peer may hear of this run. */
    public boolean isDurable() {
        return record <= tables.log().synced();
    }

    /** Run zero, sequence zero is what a peer has that was never shown anything. */
    public boolean includes(long seenRun, long seenSequence) {
        return includes(tables, seenRun, seenSequence);
    }

    /** The same, of the tables on which a timeline has begun. */
    public static boolean includes(Tables tables, long seenRun, long seenSequence) {
        if (seenRun == tables.number(StoreSchema.CURRENT_RUN)) {
            return seenSequence <= tables.log().appended();
        }
        Long ended = tables.get(StoreSchema.ENDED_RUNS, seenRun);
        return ended != null && seenSequence <= ended;
    }
}
