package io.flexcache.smb.file.control;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.FileId;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.data.Transfers;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Failures;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.inode.Dos;
import io.flexcache.smb.file.inode.View;
import io.flexcache.smb.file.lock.Locks;
import io.flexcache.smb.file.notify.Changes;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.file.open.ShareMode;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Futures;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.IntStream;

/** Copies that stay in the server: by chunks (MS-SMB2 section 3.3.5.15.6), and by cloning (MS-FSA section 2.1.5.10.4). Only the server's loop may call it. */
public final class Copying {
    private static final int MAX_CHUNKS = 256;
    private static final int MAX_CHUNK_BYTES = 1 << 20;
    private static final int MAX_TOTAL_BYTES = 16 << 20;
    private static final int KEY_BYTES = 24;
    private static final int CHUNK_BYTES = 24;

    /** Chunks that follow one another in both files, and so cost one copy. */
    private record Run(long from, long to, long length, int chunks) {}

    private final Volume volume;
    private final Opens opens;
    private final Locks locks;
    private final Transfers transfers;
    private final Changes changes;

    public Copying(Volume volume, Opens opens, Locks locks, Transfers transfers, Changes changes) {
        this.volume = volume;
        this.opens = opens;
        this.locks = locks;
        this.transfers = transfers;
        this.changes = changes;
    }

    /** The key need be no secret, since only its own session can use it. */
    Control.Output resumeKey(Control control) {
        Status.INVALID_PARAMETER.raiseIf(control.mostBytes() < KEY_BYTES + 4);
        Out key = new Out()
                .id(control.open().id())
                .int64(control.tree().sessionId())
                .int32(0);
        return Control.Output.of(control.mostBytes() < KEY_BYTES + 8 ? key : key.int32(0));
    }

    private Optional<Open> source(Control control, int index) {
        var id = new FileId(control.input().getLong(index), control.input().getLong(index + 8));
        return opens.numbered(id.persistent())
                .filter(open -> open.id().equals(id)
                        && open.tree() != null
                        && open.tree().sessionId() == control.tree().sessionId());
    }

    CompletableFuture<Control.Output> copyChunks(Control control, boolean needsReading) {
        control.requireInput(KEY_BYTES + 8);
        Status.INVALID_PARAMETER.raiseIf(control.mostBytes() < 12);
        Open source = source(control, 0)
                .filter(_ -> control.input().getLong(16) == control.tree().sessionId())
                .orElseThrow(() -> new Refusal(Status.OBJECT_NAME_NOT_FOUND));
        Optional<List<Run>> chunks = chunks(control.input());
        if (chunks.isEmpty()) {
            return completedFuture(new Control.Output(
                    Status.INVALID_PARAMETER,
                    new Out().int32(MAX_CHUNKS).int32(MAX_CHUNK_BYTES).int32(MAX_TOTAL_BYTES)));
        }
        Open target = control.open();
        source.require(ShareMode.READS);
        target.require(AccessMask.WRITE_DATA);
        if (needsReading) {
            target.require(AccessMask.READ_DATA);
        }
        Status.INVALID_DEVICE_REQUEST.raiseIf(
                source.target().type() != FileType.FILE || target.target().type() != FileType.FILE);
        List<Run> done = new ArrayList<>();
        return control.errand()
                .ask(() -> volume.attributes(source.data()))
                .thenCompose(file -> Steps.each(
                        joined(chunks.get(), file.size(), source.data().equals(target.data())), run -> {
                            Status.INVALID_VIEW_SIZE.raiseIf(run.length > file.size() - run.from);
                            return copy(control.errand(), source, target, run).thenRun(() -> done.add(run));
                        }))
                .handle((_, thrown) -> new Control.Output(
                        thrown == null
                                ? Status.SUCCESS
                                : Failures.statusOf(thrown)
                                        .orElseThrow(() -> new CompletionException(Futures.cause(thrown))),
                        new Out()
                                .int32(done.stream().mapToInt(Run::chunks).sum())
                                .int32(0)
                                .int32((int)
                                        done.stream().mapToLong(Run::length).sum())));
    }

    /** Nothing if they pass the limits, which the client is then told. */
    private static Optional<List<Run>> chunks(ByteBuffer input) {
        int count = In.length(input, KEY_BYTES);
        if (count > MAX_CHUNKS || input.limit() < KEY_BYTES + 8 + count * CHUNK_BYTES) {
            return Optional.empty();
        }
        List<Run> chunks = IntStream.range(0, count)
                .map(i -> KEY_BYTES + 8 + i * CHUNK_BYTES)
                .mapToObj(at -> new Run(input.getLong(at), input.getLong(at + 8), In.length(input, at + 16), 1))
                .toList();
        boolean valid = chunks.stream()
                .allMatch(chunk -> chunk.length > 0
                        && chunk.length <= MAX_CHUNK_BYTES
                        && chunk.from >= 0
                        && chunk.to >= 0
                        && chunk.to + chunk.length > 0);
        return valid && chunks.stream().mapToLong(Run::length).sum() <= MAX_TOTAL_BYTES
                ? Optional.of(chunks)
                : Optional.empty();
    }

    /** Within one file a chunk may read what the one before wrote, so those stay apart. */
    private static List<Run> joined(List<Run> chunks, long sourceSize, boolean oneFile) {
        List<Run> runs = new ArrayList<>();
        for (Run chunk : chunks) {
            Run last = runs.isEmpty() ? null : runs.getLast();
            if (last != null
                    && !oneFile
                    && last.from + last.length == chunk.from
                    && last.to + last.length == chunk.to
                    && chunk.length <= sourceSize - chunk.from) {
                runs.set(runs.size() - 1, new Run(last.from, last.to, last.length + chunk.length, last.chunks + 1));
            } else {
                runs.add(chunk);
            }
        }
        return runs;
    }

    /** @param index where the source's handle is in the input, which the offsets follow */
    CompletableFuture<Control.Output> cloneRange(Control control, int index) {
        control.requireInput(index + 40);
        control.requireFile();
        Open target = control.open();
        Open source = source(control, index)
                .filter(open -> open.target().type() == FileType.FILE)
                .orElseThrow(() -> new Refusal(Status.INVALID_HANDLE));
        source.require(ShareMode.READS);
        target.require(AccessMask.WRITE_DATA);
        var run = new Run(
                control.input().getLong(index + 16),
                control.input().getLong(index + 24),
                control.input().getLong(index + 32),
                1);
        Status.INVALID_PARAMETER.raiseIf(run.from < 0 || run.to < 0 || run.length < 0 || run.to + run.length < 0);
        Errand errand = control.errand();
        return errand.ask(() -> volume.attributes(source.data()))
                .thenCompose(from -> errand.ask(() -> volume.attributes(target.data()))
                        .thenCompose(to -> {
                            Status.NOT_SUPPORTED.raiseIf(run.length > View.inClusters(from.size()) - run.from
                                    || overlaps(source, target, run)
                                    || (Dos.has(from, Dos.SPARSE) && !Dos.has(to, Dos.SPARSE)));
                            // Windows asks for whole clusters, past the files' ends, and a clone changes no size.
                            long length = Math.min(run.length, Math.min(from.size() - run.from, to.size() - run.to));
                            return length <= 0
                                    ? Futures.done()
                                    : copy(errand, source, target, new Run(run.from, run.to, length, 1));
                        }))
                .thenApply(_ -> Control.Output.NONE);
    }

    private static boolean overlaps(Open source, Open target, Run run) {
        return source.data().equals(target.data()) && Math.abs(run.from - run.to) < run.length;
    }

    private CompletableFuture<Void> copy(Errand errand, Open source, Open target, Run run) {
        locks.requireFree(source, run.from, run.length, false);
        locks.requireFree(target, run.to, run.length, true);
        // A copy is made through one open, to which the other's locks would look like a stranger's.
        if (overlaps(source, target, run) || (locks.isLocked(source.data()) && !source.equals(target))) {
            return readAndWrite(errand, source, target, run);
        }
        Caller caller = target.opener().caller(target.terms(), AccessMask.READ_DATA | AccessMask.WRITE_DATA);
        var copy = new Copy(source.data(), run.from, target.data(), run.to, run.length);
        // So would its denial of reading.
        return Steps.unless(errand.ask(() -> volume.copy(caller, copy)), Failure.LOCKED)
                .thenCompose(result -> {
                    if (result.isEmpty() || result.get() instanceof Copy.Declined) {
                        return readAndWrite(errand, source, target, run);
                    }
                    changes.written(target, true, false);
                    return Futures.done();
                });
    }

    private CompletableFuture<Void> readAndWrite(Errand errand, Open source, Open target, Run run) {
        errand.requireWanted();
        int length = (int) Math.min(run.length, MAX_CHUNK_BYTES);
        return transfers
                .read(errand, source, run.from, length, ByteBuffer::allocate)
                .thenCompose(data -> {
                    Status.INVALID_VIEW_SIZE.raiseIf(data.remaining() < length);
                    return transfers.write(errand, target, run.to, data, target.writesThrough());
                })
                .thenCompose(_ -> length == run.length
                        ? Futures.done()
                        : readAndWrite(
                                errand,
                                source,
                                target,
                                new Run(run.from + length, run.to + length, run.length - length, 0)));
    }
}
