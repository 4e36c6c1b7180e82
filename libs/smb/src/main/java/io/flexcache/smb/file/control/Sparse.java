package io.flexcache.smb.file.control;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.inode.Dos;
import io.flexcache.smb.file.lock.Locks;
import io.flexcache.smb.file.notify.Changes;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.ShareMode;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.windows.Notice;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** Sparse files (MS-FSA section 2.1.5.10). Any file of the volume may have holes; the attribute says whether Windows is shown them. Only the server's loop may call it. */
public final class Sparse {
    private static final int RANGE_BYTES = 16;

    /** The client asks again for the rest. */
    private static final int MAX_RANGES = 4096;

    private final Volume volume;
    private final OpenFiles files;
    private final Locks locks;
    private final Changes changes;

    public Sparse(Volume volume, OpenFiles files, Locks locks, Changes changes) {
        this.volume = volume;
        this.files = files;
        this.locks = locks;
        this.changes = changes;
    }

    CompletableFuture<Control.Output> set(Control control) {
        Open open = control.open();
        control.requireFile();
        open.require(ShareMode.WRITES | AccessMask.WRITE_ATTRIBUTES);
        boolean sparse = control.input().limit() == 0 || control.input().get(0) != 0;
        Caller caller = open.opener().caller(open.terms(), AccessMask.WRITE_ATTRIBUTES);
        return files.attributes(control.errand(), open.data())
                .thenCompose(file -> Dos.has(file, Dos.SPARSE) == sparse
                        ? Futures.done()
                        : files.set(
                                        control.errand(),
                                        caller,
                                        file.id(),
                                        NewAttributes.NONE.with(Dos.only(file.dos() ^ Dos.SPARSE)))
                                .thenRun(() -> changes.modified(open, Notice.ATTRIBUTES)))
                .thenApply(_ -> Control.Output.NONE);
    }

    CompletableFuture<Control.Output> zero(Control control) {
        control.open().require(AccessMask.WRITE_DATA);
        control.requireInput(RANGE_BYTES);
        control.requireFile();
        long offset = control.input().getLong(0);
        long end = control.input().getLong(8);
        Status.INVALID_PARAMETER.raiseIf(offset < 0 || end < offset);
        return punch(control, offset, end - offset).thenApply(_ -> Control.Output.NONE);
    }

    /** FSCTL_FILE_LEVEL_TRIM: the client no longer cares what those ranges hold. */
    CompletableFuture<Control.Output> trim(Control control) {
        control.open().require(AccessMask.WRITE_DATA);
        control.requireInput(8 + RANGE_BYTES);
        control.requireFile();
        ByteBuffer input = control.input();
        int count = In.length(input, 4);
        Status.INVALID_PARAMETER.raiseIf(count == 0 || count > MAX_RANGES || input.limit() < 8 + count * RANGE_BYTES);
        return Steps.each(
                        IntStream.range(0, count)
                                .mapToObj(i -> In.part(input, 8 + i * RANGE_BYTES, RANGE_BYTES))
                                .toList(),
                        range -> {
                            Status.INVALID_PARAMETER.raiseIf(range.getLong(0) < 0 || range.getLong(8) < 0);
                            return punch(control, range.getLong(0), range.getLong(8));
                        })
                .thenApply(
                        _ -> control.mostBytes() < 4 ? Control.Output.NONE : Control.Output.of(new Out().int32(count)));
    }

    private CompletableFuture<Void> punch(Control control, long offset, long length) {
        Open open = control.open();
        return files.attributes(control.errand(), open.data()).thenCompose(file -> {
            long within = Math.min(length, file.size() - offset);
            if (within <= 0) {
                return Futures.done();
            }
            locks.requireFree(open, offset, within, true);
            return files.mutate(control.errand(), open.caller(), new Mutation.Deallocate(file.id(), offset, within))
                    .thenAccept(outcome -> changes.written(open, outcome));
        });
    }

    CompletableFuture<Control.Output> allocatedRanges(Control control) {
        control.open().require(AccessMask.READ_DATA);
        control.requireInput(RANGE_BYTES);
        control.requireFile();
        long offset = control.input().getLong(0);
        long length = control.input().getLong(8);
        Status.INVALID_PARAMETER.raiseIf(offset < 0 || length < 0 || offset + length < 0);
        return files.attributes(control.errand(), control.open().data()).thenCompose(file -> {
            long end = Math.min(offset + length, file.size());
            if (offset >= end) {
                return completedFuture(Control.Output.NONE);
            }
            Status.BUFFER_TOO_SMALL.raiseIf(control.mostBytes() < RANGE_BYTES);
            return Dos.has(file, Dos.SPARSE)
                    ? ranges(control, offset, end, new Out())
                    : completedFuture(Control.Output.of(new Out().int64(offset).int64(end - offset)));
        });
    }

    private CompletableFuture<Control.Output> ranges(Control control, long from, long end, Out found) {
        return seek(control, from, end, false).thenCompose(start -> {
            if (start == end) {
                return completedFuture(Control.Output.of(found));
            }
            if (found.size() + RANGE_BYTES > Math.min(control.mostBytes(), MAX_RANGES * RANGE_BYTES)) {
                return completedFuture(new Control.Output(Status.BUFFER_OVERFLOW, found));
            }
            return seek(control, start, end, true)
                    .thenCompose(hole -> ranges(
                            control,
                            hole,
                            end,
                            hole > start ? found.int64(start).int64(hole - start) : found));
        });
    }

    private CompletableFuture<Long> seek(Control control, long from, long end, boolean hole) {
        Open open = control.open();
        return from >= end
                ? completedFuture(end)
                : Steps.unless(
                                control.errand().ask(() -> volume.seek(open.caller(), open.data(), from, hole)),
                                Failure.PAST_END)
                        .thenApply(at -> Math.min(end, at.orElse(end)));
    }
}
