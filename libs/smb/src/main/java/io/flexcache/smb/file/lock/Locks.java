package io.flexcache.smb.file.lock;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.errand.Turns;
import io.flexcache.smb.file.open.Open;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import io.flexcache.volume.sharing.Sharing;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Every file's locks, and their likeness in the volume. Only the server's loop may call it. */
public final class Locks {
    public static final int MAX_LOCKS = 100_000;

    /** Each read, write and lock of a file looks at all of them. */
    public static final int MAX_LOCKS_PER_FILE = 4096;

    private final Sharing sharing;
    private final Turns<InodeId> turns;
    private final Map<InodeId, LockTable> tables = new HashMap<>();
    private int count;

    public Locks(Loop loop, Sharing sharing) {
        this.sharing = sharing;
        turns = new Turns<>(loop);
    }

    public boolean isLocked(InodeId file) {
        return tables.containsKey(file);
    }

    /** Refuses a read or a write that one of the server's own locks forbids. */
    public void requireFree(Open open, long offset, long length, boolean write) {
        LockTable table = tables.get(open.data());
        Status.FILE_LOCK_CONFLICT.raiseIf(
                table != null && !table.permits(open.opener().number(), new Range(offset, length), write));
    }

    /** Takes all of the locks, or none, and says which. */
    CompletableFuture<Boolean> lock(Errand errand, Open open, List<LockTable.Held> wanted) {
        return turns.take(open.data(), () -> {
            Status.RANGE_NOT_LOCKED.raiseIf(open.isClosed());
            if (!edit(open, table -> enter(table, wanted))) {
                return completedFuture(false);
            }
            List<Range> ranges = wanted.stream().map(LockTable.Held::range).toList();
            Supplier<CompletableFuture<?>> undo = () -> {
                wanted.forEach(lock -> edit(open, table -> table.remove(lock)));
                return mirror(errand.unattended(), open, ranges);
            };
            CompletableFuture<Boolean> mirrored = mirror(errand, open, ranges).thenApply(_ -> {
                Status.RANGE_NOT_LOCKED.raiseIf(open.isClosed());
                return true;
            });
            return Steps.unless(Steps.orUndo(mirrored, undo), Failure.LOCKED).thenApply(Optional::isPresent);
        });
    }

    private boolean enter(LockTable table, List<LockTable.Held> wanted) {
        Status.INSUFFICIENT_RESOURCES.raiseIf(
                count + wanted.size() > MAX_LOCKS || table.size() + wanted.size() > MAX_LOCKS_PER_FILE);
        for (int i = 0; i < wanted.size(); i++) {
            if (!table.admits(wanted.get(i))) {
                wanted.subList(0, i).forEach(table::remove);
                return false;
            }
            table.add(wanted.get(i));
        }
        return true;
    }

    CompletableFuture<Void> unlock(Errand errand, Open open, Range range) {
        return turns.take(open.data(), () -> {
            Status.RANGE_NOT_LOCKED.raiseIf(
                    !edit(open, table -> table.unlock(open.opener().number(), range)));
            return mirror(errand.unattended(), open, List.of(range));
        });
    }

    /** Forgets the open's locks. The volume's go with the open's claim. */
    void closed(Open open) {
        edit(open, table -> {
            table.removeAll(open.opener().number());
            return true;
        });
    }

    private boolean edit(Open open, Predicate<LockTable> change) {
        LockTable table = tables.getOrDefault(open.data(), new LockTable());
        int before = table.size();
        boolean result = change.test(table);
        count += table.size() - before;
        tables.compute(open.data(), (_, _) -> table.size() == 0 ? null : table);
        return result;
    }

    /** Makes the volume's locks of those ranges what the table says, or fails with {@code LOCKED}. */
    private CompletableFuture<Void> mirror(Errand errand, Open open, List<Range> ranges) {
        if (open.data().isInSnapshot()) {
            return Futures.done();
        }
        return Steps.each(ranges, range -> {
            LockTable table = tables.getOrDefault(open.data(), new LockTable());
            return Steps.each(table.stretches(open.opener().number(), range), stretch -> mirror(errand, open, stretch));
        });
    }

    private CompletableFuture<Void> mirror(Errand errand, Open open, LockTable.Stretch stretch) {
        Owner owner = open.opener().owner();
        if (stretch.strength() == LockTable.Strength.NONE) {
            return errand.ask(() -> sharing.unlock(open.data(), owner, stretch.first(), stretch.last()));
        }
        boolean exclusive = stretch.strength() == LockTable.Strength.EXCLUSIVE;
        var lock = new Claim.Lock(owner, stretch.first(), stretch.last(), exclusive, true);
        return errand.ask(() -> sharing.lock(open.data(), lock)).thenAccept(rival -> {
            if (rival.isPresent()) {
                throw new VolumeException(Failure.LOCKED);
            }
        });
    }
}
