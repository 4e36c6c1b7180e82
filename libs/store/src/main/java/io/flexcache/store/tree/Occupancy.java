package io.flexcache.store.tree;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.data.Census;
import io.flexcache.store.data.Reservations;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.change.Plan;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Works out the bytes that a file holds after a change: its data, and the holes that were allocated. A cache may lack the
 * range, and then errs upwards until the origin corrects it. Only the loop may call it.
 */
public final class Occupancy {
    /** Part of a file, which may lie past its end. */
    public record Range(long start, long end) {
        public static @Nullable Range allocatedBy(Mutation mutation) {
            return mutation instanceof Mutation.Allocate allocate
                    ? new Range(allocate.offset(), allocate.offset() + allocate.length())
                    : null;
        }
    }

    /**
     * What a change does to a file.
     *
     * @param growth the most that it adds to the bytes held
     * @param reserve keeps or frees room; the origin runs it in the change's record
     */
    public record Count(InodeId file, long usedBytes, long growth, Runnable reserve) {
        public List<Effect> applyTo(List<Effect> effects) {
            return effects.stream()
                    .map(effect -> effect instanceof Effect.PutInode(Attributes inode)
                                    && inode.id().equals(file)
                                    && inode.usedBytes() != usedBytes
                            ? new Effect.PutInode(
                                    inode.edit().usedBytes(usedBytes).build())
                            : effect)
                    .toList();
        }

        public Plan applyTo(Plan plan) {
            Outcome outcome = plan.outcome();
            Attributes planned = requireNonNull(outcome.after().get(file));
            if (planned.usedBytes() == usedBytes) {
                return plan;
            }
            Map<InodeId, Attributes> after = new HashMap<>(outcome.after());
            after.put(file, planned.edit().usedBytes(usedBytes).build());
            return new Plan(
                    applyTo(plan.effects()),
                    new Outcome(
                            requireNonNull(after.get(outcome.subject().id())),
                            outcome.before(),
                            Map.copyOf(after),
                            outcome.stable()));
        }
    }

    private final Census census;
    private final Reservations reservations;

    public Occupancy(Census census, Reservations reservations) {
        this.census = census;
        this.reservations = reservations;
    }

    /** Nothing unless the plan changes a file that exists. It throws {@link NotYet} while a long range is counted. */
    public Optional<Count> count(Plan plan, Mutation mutation) {
        Attributes before = plan.outcome().before().get(plan.outcome().subject().id());
        return before == null
                        || before.type() != FileType.FILE
                        || !plan.changed().contains(before.id())
                ? Optional.empty()
                : Optional.of(count(
                        before,
                        plan.outcome().subject().size(),
                        plan.effects().getLast(),
                        Range.allocatedBy(mutation)));
    }

    /** The same, for one file of a change whose last effect this is. */
    public Count count(Attributes before, long size, Effect last, @Nullable Range allocated) {
        InodeId file = before.id();
        if (last instanceof Effect.WriteData write) {
            long end = write.offset() + write.data().remaining();
            Census.Tally had = isDense(before)
                    ? dense(write.offset(), Math.min(end, before.size()))
                    : census.ofTransfer(before, write.offset(), Math.min(end, before.size()));
            return grown(before, size, write.data().remaining(), had, () -> reservations.spend(file, had.reserved()));
        }
        if (allocated != null) {
            Census.Tally had = tally(before, allocated.start, Math.min(allocated.end, before.size()));
            long length = allocated.end - allocated.start;
            return grown(
                    before,
                    size,
                    length,
                    had,
                    () -> reservations.add(file, allocated.start, allocated.end, length - had.held()));
        }
        if (last instanceof Effect.PunchHole hole) {
            return freed(before, hole.start(), hole.end());
        }
        return size < before.size()
                ? freed(before, size, before.size())
                : new Count(file, before.usedBytes(), 0, () -> {});
    }

    /** The same, for the target of a copy that brings so much data into the range. */
    public Count count(Attributes before, Range range, long dataBytes) {
        Census.Tally had = tally(before, range.start, Math.min(range.end, before.size()));
        long used = Math.clamp(before.usedBytes() - had.held() + dataBytes, 0, Math.max(before.size(), range.end));
        return new Count(
                before.id(),
                used,
                Math.max(0, dataBytes - had.held()),
                () -> reservations.remove(before.id(), range.start, range.end, had.reserved()));
    }

    private static Count grown(Attributes before, long size, long length, Census.Tally had, Runnable reserve) {
        long growth = length - had.held();
        // A file that seems to have no holes is never looked into, so a guess must not make it seem so.
        boolean overflows = growth > size - before.usedBytes();
        long used = overflows || had.unknown() > 0
                ? Math.min(size - 1 - growth, before.usedBytes()) + growth
                : before.usedBytes() + growth;
        return new Count(before.id(), used, growth, reserve);
    }

    private Count freed(Attributes before, long start, long end) {
        Census.Tally had = tally(before, start, end);
        long rest = before.size() - (end - start);
        long used = Math.clamp(before.usedBytes() - had.held(), 0, had.unknown() > 0 ? Math.max(0, rest - 1) : rest);
        return new Count(before.id(), used, 0, () -> reservations.remove(before.id(), start, end, had.reserved()));
    }

    private boolean isDense(Attributes file) {
        return file.usedBytes() == file.size() && reservations.bytes(file.id()) == 0;
    }

    private static Census.Tally dense(long start, long end) {
        return new Census.Tally(Math.max(0, end - start), 0, 0, 0);
    }

    private Census.Tally tally(Attributes file, long start, long end) {
        if (isDense(file)) {
            return dense(start, end);
        }
        if (start == 0 && end == file.size()) {
            long reserved = reservations.bytes(file.id());
            return new Census.Tally(file.usedBytes() - reserved, reserved, 0, 0);
        }
        return census.of(file, start, end);
    }
}
