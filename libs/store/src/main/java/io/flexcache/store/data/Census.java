package io.flexcache.store.data;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.schema.Extent;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.NotYet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;

/**
 * Counts what a range of a file holds. A range of very many extents is counted in the background, and its file takes no
 * change meanwhile. Only the loop may call it.
 */
public final class Census {
    private static final int MAX_REMEMBERED = 1024;
    private static final int STEPS_AT_ONCE = 2;

    /**
     * A range's bytes of data, of holes that have room kept for them, and that a cache knows nothing of. The rest are holes.
     *
     * @param extents how many were met
     */
    public record Tally(long data, long reserved, long unknown, long extents) {
        public static final Tally NONE = new Tally(0, 0, 0, 0);

        public long held() {
            return data + reserved;
        }
    }

    private record Question(InodeId file, long change, long start, long end) {}

    private final class Count {
        final Question question;
        final CompletableFuture<Void> finished = new CompletableFuture<>();
        long at;
        long data;
        long reserved;
        long unknown;
        long met;

        Count(Question question) {
            this.question = question;
            at = question.start;
        }

        /** Says whether it has reached the end. */
        boolean step() {
            boolean allocated = !question.file.isInSnapshot() && reservations.bytes(question.file) > 0;
            List<Extent> next = extents.list(question.file, at, question.end, rowsPerStep);
            for (Extent extent : next) {
                unknown += extent.start() - at;
                at = extent.end();
                met++;
                if (!(extent.content() instanceof Extent.Hole)) {
                    data += extent.length();
                    if (extent.content() instanceof Extent.Stored block && block.isCompressed()) {
                        extents.noteCompressed();
                    }
                } else if (allocated) {
                    List<Extent> ranges = reservations.within(question.file, extent.start(), extent.end(), rowsPerStep);
                    reserved += ranges.stream().mapToLong(Extent::length).sum();
                    if (ranges.size() >= rowsPerStep && ranges.getLast().end() < extent.end()) {
                        at = ranges.getLast().end();
                        return false;
                    }
                }
            }
            if (next.isEmpty()) {
                unknown += question.end - at;
                at = question.end;
            }
            return at == question.end;
        }

        Tally tally() {
            return new Tally(data, reserved, unknown, met);
        }
    }

    private final Extents extents;
    private final Reservations reservations;
    private final int rowsPerStep;
    private final SequencedMap<InodeId, Count> underWay = new LinkedHashMap<>();
    private final SequencedMap<Question, Tally> answers = new LinkedHashMap<>();
    private Runnable begun = () -> {};

    public Census(Extents extents, Reservations reservations, int rowsPerStep) {
        this.extents = extents;
        this.reservations = reservations;
        this.rowsPerStep = rowsPerStep;
    }

    /** The listener hears that {@link #continueCounting} has work. */
    public void onBegin(Runnable listener) {
        begun = listener;
    }

    /** For a range no longer than one transfer. */
    public Tally ofTransfer(Attributes file, long start, long end) {
        var count = new Count(new Question(file.id(), file.change(), start, end));
        for (boolean done = start >= end; !done; ) {
            done = count.step();
        }
        return count.tally();
    }

    /** The range lies within the file, which may be in a snapshot. It throws {@link NotYet} while a long count is under way. */
    public Tally of(Attributes file, long start, long end) {
        var question = new Question(file.id(), file.change(), start, end);
        Tally known = start >= end ? Tally.NONE : answers.get(question);
        if (known != null) {
            return known;
        }
        if (!isCounting(file.id())) {
            var count = new Count(question);
            for (int step = 0; step < STEPS_AT_ONCE; step++) {
                if (count.step()) {
                    return count.tally();
                }
            }
            underWay.put(file.id(), count);
            begun.run();
        }
        throw new NotYet(requireNonNull(underWay.get(file.id())).finished);
    }

    public boolean isCounting(InodeId file) {
        return underWay.containsKey(file);
    }

    /** Takes one step of a count, each in its turn, and says whether there was one. */
    public boolean continueCounting() {
        if (underWay.isEmpty()) {
            return false;
        }
        Count count = underWay.firstEntry().getValue();
        boolean done = count.step();
        underWay.remove(count.question.file);
        if (done) {
            answers.put(count.question, count.tally());
            if (answers.size() > MAX_REMEMBERED) {
                answers.pollFirstEntry();
            }
            count.finished.complete(null);
        } else {
            underWay.put(count.question.file, count);
        }
        return true;
    }
}
