package io.flexcache.smb.file.lock;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.field.Answers;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.lease.Conflicts;
import io.flexcache.smb.file.open.Groups;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** Serves LOCK (MS-SMB2 section 3.3.5.14). Only the server's loop may call it. */
public final class Locking {
    public static final int MAX_WAITERS_PER_FILE = 1024;
    private static final Duration POLL = Duration.ofMillis(500);
    private static final int SHARED = 0x1;
    private static final int EXCLUSIVE = 0x2;
    private static final int UNLOCK = 0x4;
    private static final int FAIL_IMMEDIATELY = 0x10;
    private static final int SEQUENCES = 64;

    private record Element(Range range, int flags) {}

    private record Waiter(Open open, Errand errand, CompletableFuture<Void> woken) {}

    private final Opens opens;
    private final Locks locks;
    private final Conflicts conflicts;
    private final Groups<InodeId, Waiter> waiters = new Groups<>();

    /** For each open, the last request that succeeded in each of the client's slots. */
    private final Map<Open, int[]> sequences = new HashMap<>();

    public Locking(Opens opens, Locks locks, Conflicts conflicts) {
        this.opens = opens;
        this.locks = locks;
        this.conflicts = conflicts;
    }

    public CompletableFuture<Reply> serve(Request request, Errand errand) {
        ByteBuffer message = request.message();
        int count = In.uint16(message, 66);
        Status.INVALID_PARAMETER.raiseIf(count == 0);
        Open open = opens.named(request, 72);
        ByteBuffer list = In.part(message, 88, 24 * count);
        Status.INSUFFICIENT_RESOURCES.raiseIf(count > Locks.MAX_LOCKS_PER_FILE);
        List<Element> elements = IntStream.range(0, count)
                .mapToObj(i -> new Element(
                        new Range(list.getLong(24 * i), list.getLong(24 * i + 8)), list.getInt(24 * i + 16)))
                .toList();
        Status.INVALID_PARAMETER.raiseIf(open.target().type() != FileType.FILE);
        open.require(AccessMask.READ_DATA | AccessMask.WRITE_DATA);

        int sequence = message.getInt(68);
        int slot = (sequence >>> 4) - 1;
        boolean sequenced = mayRepeat(open, request.tree().dialect()) && slot >= 0 && slot < SEQUENCES;
        int[] seen = sequenced ? sequences.computeIfAbsent(open, _ -> new int[SEQUENCES]) : new int[0];
        if (sequenced) {
            if (seen[slot] == sequence) {
                return completedFuture(Answers.empty());
            }
            seen[slot] = 0;
        }
        return ((elements.getFirst().flags & UNLOCK) != 0
                        ? unlock(errand, open, elements)
                        : lock(errand, open, elements))
                .thenApply(_ -> {
                    if (sequenced) {
                        seen[slot] = sequence;
                    }
                    return Answers.empty();
                });
    }

    /** A client sends a request again after it has reconnected, or on another channel. */
    private static boolean mayRepeat(Open open, Dialect dialect) {
        return dialect.isAtLeast(open.isDurable() ? Dialect.SMB_2_1 : Dialect.SMB_3_0);
    }

    /** Those before a bad one stay unlocked. */
    private CompletableFuture<Void> unlock(Errand errand, Open open, List<Element> elements) {
        return Steps.each(elements, element -> {
                    Status.INVALID_PARAMETER.raiseIf(element.flags != UNLOCK);
                    Status.INVALID_LOCK_RANGE.raiseIf(element.range.wraps());
                    return locks.unlock(errand, open, element.range);
                })
                .whenComplete((_, _) -> wake(open.data()));
    }

    private CompletableFuture<Void> lock(Errand errand, Open open, List<Element> elements) {
        boolean waits = (elements.getFirst().flags & FAIL_IMMEDIATELY) == 0;
        List<LockTable.Held> wanted = new ArrayList<>();
        for (Element element : elements) {
            int kind = element.flags & ~FAIL_IMMEDIATELY;
            Status.INVALID_PARAMETER.raiseIf(
                    (kind != SHARED && kind != EXCLUSIVE) || (kind == element.flags && elements.size() > 1));
            Status.INVALID_LOCK_RANGE.raiseIf(element.range.wraps());
            wanted.add(new LockTable.Held(open.opener().number(), element.range, kind == EXCLUSIVE));
        }
        conflicts.dataChanged(open);
        var granted = new CompletableFuture<Void>();
        attempt(errand, open, wanted, waits, granted);
        return granted;
    }

    /** It completes one future, since a chain would grow with every poll. */
    private void attempt(
            Errand errand, Open open, List<LockTable.Held> wanted, boolean waits, CompletableFuture<Void> granted) {
        Futures.when(
                opens.released(open.base()).thenCompose(_ -> locks.lock(errand, open, wanted)),
                taken -> {
                    if (taken) {
                        conflicts.dataChanged(open);
                        granted.complete(null);
                    } else if (waits) {
                        Futures.when(
                                Steps.attempt(() -> await(errand, open)),
                                _ -> attempt(errand, open, wanted, true, granted),
                                granted::completeExceptionally);
                    } else {
                        granted.completeExceptionally(new Refusal(Status.LOCK_NOT_GRANTED));
                    }
                },
                granted::completeExceptionally);
    }

    /** Until a lock of this server's is released, or it is time to look for one of another's. */
    private CompletableFuture<Void> await(Errand errand, Open open) {
        Status.INSUFFICIENT_RESOURCES.raiseIf(waiters.count(open.data()) >= MAX_WAITERS_PER_FILE);
        Status.RANGE_NOT_LOCKED.raiseIf(open.isClosed());
        var waiter = new Waiter(open, errand, errand.pause(POLL));
        waiters.add(open.data(), waiter);
        return errand.await(waiter.woken).whenComplete((_, _) -> waiters.remove(open.data(), waiter));
    }

    private void wake(InodeId file) {
        waiters.of(file).forEach(waiter -> waiter.woken.complete(null));
    }

    /** Ends the open's waiting requests. */
    public void stopWaiting(Open open) {
        waiters.of(open.data()).stream()
                .filter(waiter -> waiter.open.equals(open))
                .forEach(waiter -> waiter.errand.stop(Status.RANGE_NOT_LOCKED));
    }

    public void closed(Open open) {
        stopWaiting(open);
        sequences.remove(open);
        locks.closed(open);
        wake(open.data());
    }
}
