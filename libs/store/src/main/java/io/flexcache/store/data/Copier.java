package io.flexcache.store.data;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.StoreSchema.Copying;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Copy;
import java.util.List;

/**
 * Copies a range by sharing its data. A copy takes effect in one record. If it has very many extents, the target gets them
 * in the background and meanwhile reads from the source, and neither file takes a change. Only the loop may call it.
 */
public final class Copier {
    /** About how many rows change for one extent. */
    private static final int ROWS_PER_EXTENT = 8;

    private final Tables tables;
    private final ExtentTable table;
    private final Extents extents;
    private final UnfinishedCopies unfinished;
    private final int extentsPerStep;
    private long copiedBytes;
    private Runnable begun = () -> {};

    public Copier(Tables tables, ExtentTable table, Extents extents, UnfinishedCopies unfinished, int rowsPerStep) {
        this.tables = tables;
        this.table = table;
        this.extents = extents;
        this.unfinished = unfinished;
        extentsPerStep = Math.ceilDiv(rowsPerStep, ROWS_PER_EXTENT);
    }

    /** The listener hears that {@link #continueCopying} has work. */
    public void onBegin(Runnable listener) {
        begun = listener;
    }

    /**
     * Call it in the record that gives the target its new attributes, after that. Neither file may be busy.
     *
     * @param brought the tally of the source's range, which has {@code count} bytes and lacks none
     */
    public void begin(Copy copy, long count, Census.Tally brought, long stamp) {
        long start = copy.targetOffset();
        step(
                copy.target().value(),
                new Copying(copy.source(), copy.sourceOffset(), start, start + count, stamp, brought.extents()));
        copiedBytes += count;
        if (!unfinished.isEmpty()) {
            begun.run();
        }
    }

    /** Since the start, holes included. */
    public long copiedBytes() {
        return copiedBytes;
    }

    /** Takes one step of a copy, each in its turn, and says whether there was one. */
    public boolean continueCopying() {
        Long target = unfinished.next().orElse(null);
        if (target != null) {
            tables.atomically(() -> step(target, requireNonNull(unfinished.into(target))));
        }
        return target != null;
    }

    private void step(long target, Copying rest) {
        long shift = rest.start() - rest.sourceStart();
        long sourceEnd = rest.end() - shift;
        List<Extent> next = extents.stored(rest.source(), rest.sourceStart(), sourceEnd, extentsPerStep);
        long wanted = next.isEmpty() ? rest.end() : Math.min(next.getLast().end(), sourceEnd) + shift;
        long reached = extents.cutSome(target, rest.start(), wanted, extentsPerStep);
        // The target's extents may have been the source's too.
        List<Extent> taken = extents.stored(rest.source(), rest.sourceStart(), reached - shift, Integer.MAX_VALUE);
        for (Extent extent : taken) {
            table.add(Extents.copied(table.share(extent), target, rest).clip(rest.start(), reached));
        }
        long left = Math.max(0, rest.extents() - taken.size());
        unfinished.note(
                target,
                reached == rest.end()
                        ? null
                        : new Copying(rest.source(), reached - shift, reached, rest.end(), rest.stamp(), left));
    }
}
