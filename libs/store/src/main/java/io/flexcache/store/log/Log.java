package io.flexcache.store.log;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.Signal;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Appends records, and syncs once for all who wait. After a failure it says that nothing more is durable, until it has
 * been through {@link #secure}, {@link #restart} and {@link #recovered}. Only the loop may call it.
 */
public final class Log {
    private static final Logger LOG = Logger.getLogger(Log.class.getName());
    /** Starts a sync that nobody asked for, so that the one which somebody does ask for is short. */
    private static final long WRITE_BEHIND_BYTES = 8 << 20;
    /** The share of a segment that is left for a record's body. A larger body makes the segment grow. */
    private static final int BODY_SHARE = 512;

    /** Small syncs prepare this much past the log's end, which makes those that follow cheaper. */
    private static final int PREPARED_BYTES = 256 << 10;

    private static final long SMALL_SYNC_BYTES = 32 << 10;

    /** The share of a segment that one file of the echo has. */
    private static final int ECHO_SHARE = 8;

    private final Loop loop;
    private final Segments segments;
    private final Echo echo;
    private final @Nullable Gathering gathering;
    private final long salt;
    private final long found;
    private final @Nullable String loss;
    private final NavigableMap<Long, CompletableFuture<Void>> waiting = new TreeMap<>();
    private final Signal recovered = new Signal();
    private List<Echo.Entry> unechoed = new ArrayList<>();

    /** Of the first record that no sync has covered. */
    private Position unsynced;

    private long offset;
    private long preparedUpTo;
    private long appended;
    private long lastWritten;
    private long synced;
    private long unsyncedBytes;
    private long writtenBytes;
    private long bodyBytes;
    private boolean syncing;
    private boolean writing = true;
    private boolean lost;
    private @Nullable String problem;

    /** Recovers: hands over the body of each record after the checkpoint. */
    public Log(
            Loop loop,
            Segments segments,
            Echo echo,
            long salt,
            Position checkpoint,
            Opening opening,
            Consumer<ByteBuffer> replay)
            throws IOException {
        this.loop = loop;
        this.segments = segments;
        this.echo = echo;
        this.salt = salt;
        gathering = segments.hasDearSyncs() ? new Gathering(loop, this::sync) : null;
        NavigableMap<Long, SegmentFile> files = segments.from(checkpoint.segment());
        var recovery = new Recovery(files, echo, salt, checkpoint);
        loss = recovery.loss();
        if (loss != null && opening == Opening.TO_SERVE) {
            throw new IOException(loss
                    + ", and so is its echo. Nothing was changed. \"flexcache export\" copies out the state before it, and"
                    + " \"flexcache check --accept-loss\" lets the node go on from there");
        }
        recovery.bodies().forEach(replay);
        found = recovery.end().sequence() - 1;
        appended = found;
        synced = found;
        if (opening == Opening.TO_READ) {
            segments.endAt(recovery.end().segment());
            writing = false;
            problem = "The folder is open for reading only.";
        } else {
            recovery.secure();
            if (loss != null) {
                echo.setAside();
            }
            segments.resumeAfter(recovery.end().segment(), recovery::mayHoldRecords);
            segments.syncFrom(segments.active(), true).call();
            segments.syncedBefore(segments.active());
        }
        unsynced = new Position(segments.active(), 0, appended + 1);
    }

    /** Moves to a new segment unless a record with this much data fits, so that its data's place is known ahead. */
    public void prepare(int dataBytes) {
        if (offset + dataBytes + segments.activeBytes() / BODY_SHARE > segments.activeBytes()) {
            seal();
        }
    }

    /** Moves to a new segment, unless nothing is written in the active one. */
    public void seal() {
        if (writing && offset > 0) {
            try {
                segments.advance(offset);
                offset = 0;
                preparedUpTo = 0;
            } catch (IOException e) {
                fail("Cannot make a segment", e);
            }
        }
    }

    /** Where in the active segment the next record's data will start. */
    public long nextDataOffset() {
        return offset + RecordHeader.BYTES;
    }

    /** Says whether the record was written. It takes a sequence number either way, so that a later sync fails. */
    public boolean append(List<ByteBuffer> data, ByteBuffer body) {
        if (body.remaining() > RecordHeader.MAX_PART_BYTES) {
            throw new IllegalArgumentException("Recovery would not read a record of " + body.remaining() + " bytes");
        }
        appended++;
        if (!writing) {
            return false;
        }
        var parts = new ByteBuffer[data.size() + 2];
        int dataBytes = 0;
        for (int i = 0; i < data.size(); i++) {
            parts[i + 1] = data.get(i).duplicate();
            dataBytes += data.get(i).remaining();
        }
        int dataChecksum = Checksums.of(data.toArray(ByteBuffer[]::new));
        RecordHeader header = new RecordHeader(0, appended, synced, dataBytes, body.remaining(), dataChecksum)
                .sealed(salt, segments.active(), offset, body);
        parts[0] = header.encode();
        parts[parts.length - 1] = body.duplicate();
        long start = offset;
        // Even a place whose write has failed is never written with anything else.
        offset += header.paddedBytes();
        segments.grown(segments.active(), offset);
        try {
            segments.activeFile().write(start, parts);
        } catch (IOException e) {
            fail("Cannot write to the disk", e);
            return false;
        }
        lastWritten = appended;
        unechoed.add(new Echo.Entry(end(), body));
        bodyBytes += RecordHeader.BYTES + body.remaining();
        writtenBytes += header.paddedBytes();
        unsyncedBytes += header.paddedBytes();
        if (unsyncedBytes >= WRITE_BEHIND_BYTES) {
            requestSync();
        }
        return true;
    }

    /** Completes once the records up to this one are durable. */
    public CompletableFuture<Void> syncTo(long sequence) {
        if (sequence <= synced) {
            return Futures.done();
        }
        if (problem != null) {
            return failedFuture(new VolumeException(Failure.IO, problem));
        }
        if (gathering != null) {
            gathering.asked();
        }
        requestSync();
        return waiting.computeIfAbsent(sequence, key -> new CompletableFuture<>());
    }

    private void requestSync() {
        if (!syncing && problem == null) {
            syncing = true;
            if (gathering != null) {
                gathering.request();
            } else {
                // Requests that are already queued on the loop get to join this sync.
                loop.execute(this::sync);
            }
        }
    }

    private void prepareAhead() {
        long start = Math.max(offset, preparedUpTo);
        int bytes = (int) Math.min(PREPARED_BYTES, segments.activeSize() - start);
        if (problem == null && unsyncedBytes < SMALL_SYNC_BYTES && start < offset + SMALL_SYNC_BYTES && bytes > 0) {
            try {
                segments.activeFile().prepare(start, bytes);
                preparedUpTo = start + bytes;
            } catch (IOException e) {
                fail("Cannot write to the disk", e);
            }
        }
    }

    private void sync() {
        prepareAhead();
        if (problem != null) {
            syncing = false;
            return;
        }
        Position end = end();
        Segments.Work work = segments.syncFrom(unsynced.segment(), false);
        List<Echo.Entry> entries = unechoed;
        long echoBytes = segments.segmentBytes() / ECHO_SHARE;
        unechoed = new ArrayList<>();
        unsyncedBytes = 0;
        Futures.when(
                loop.background(() -> {
                    work.call();
                    echo.write(entries, echoBytes);
                    return true;
                }),
                done -> synced(end),
                thrown -> {
                    syncing = false;
                    fail("Cannot sync the disk", thrown);
                });
    }

    private void synced(Position end) {
        long upTo = end.sequence() - 1;
        synced = upTo;
        unsynced = end;
        segments.syncedBefore(end.segment());
        syncing = false;
        if (gathering != null) {
            gathering.synced();
        }
        while (!waiting.isEmpty() && waiting.firstKey() <= upTo) {
            waiting.pollFirstEntry().getValue().complete(null);
        }
        if (!waiting.isEmpty() || unsyncedBytes >= WRITE_BEHIND_BYTES) {
            requestSync();
        }
    }

    public void fail(String what, Throwable cause) {
        writing = false;
        if (problem != null) {
            return;
        }
        String message =
                "%s: %s. No more writes are accepted until the disk works again.".formatted(what, cause.getMessage());
        problem = message;
        LOG.severe(message);
        loop.execute(() -> {
            while (!waiting.isEmpty()) {
                waiting.pollFirstEntry().getValue().completeExceptionally(new VolumeException(Failure.IO, message));
            }
        });
    }

    /** For a failure after which what is in memory cannot be trusted, or kept. */
    public void giveUp(String why) {
        writing = false;
        if (!lost) {
            lost = true;
            problem = why + ". The node ends, and recovers when it is started again.";
            LOG.severe(problem);
        }
    }

    /** Whether it has failed, and {@link #secure} may be tried now. */
    public boolean isRecoverable() {
        return problem != null && !syncing && !lost;
    }

    /** Checks each record that no sync has covered, writes it again, and syncs. Fails if the disk still does. */
    public CompletableFuture<Void> secure() {
        Map<Long, SegmentFile> files = segments.unsynced(unsynced.segment());
        Segments.Work work = segments.syncFrom(unsynced.segment(), true);
        Position from = unsynced;
        long last = lastWritten;
        return loop.background(() -> {
                    boolean whole = rewrite(files, from, last);
                    work.call();
                    return whole;
                })
                .thenAccept(whole -> {
                    if (!whole) {
                        giveUp("The disk has dropped writes that were not yet stable");
                        throw new VolumeException(Failure.IO, String.valueOf(problem));
                    }
                });
    }

    private boolean rewrite(Map<Long, SegmentFile> files, Position from, long last) throws IOException {
        for (Position at = from; at.sequence() <= last; ) {
            FoundRecord record = FoundRecord.next(files, salt, at);
            if (record == null || !record.rewrite(files)) {
                return false;
            }
            at = record.after();
        }
        return true;
    }

    /**
     * Follows {@link #secure}, and has records written again. It skips a sequence number, so recovery reaches them only from
     * a checkpoint at the log's present end, which must hold what was changed while nothing was written.
     */
    public void restart() {
        appended++;
        unsynced = end();
        unechoed = new ArrayList<>();
        writing = true;
    }

    /** Hears that this checkpoint is durable. */
    public void recovered(Position checkpoint) {
        if (writing) {
            problem = null;
            synced = checkpoint.sequence() - 1;
            LOG.info("The disk works again, and writes are accepted");
            recovered.raise();
        }
    }

    /** Completes when the log next recovers from a failure. */
    public CompletableFuture<Void> nextRecovery() {
        return recovered.next();
    }

    /** Whether nothing but a restart can end its failure. */
    public boolean needsRestart() {
        return lost;
    }

    /** Why the log that was found may lack acknowledged records, or null. */
    public @Nullable String loss() {
        return loss;
    }

    /** The last record that earlier runs left. */
    public long found() {
        return found;
    }

    /** What was written since the start, without files' data. */
    public long bodyBytes() {
        return bodyBytes;
    }

    public @Nullable String problem() {
        return problem;
    }

    public Position end() {
        return new Position(segments.active(), offset, appended + 1);
    }

    public long appended() {
        return appended;
    }

    public long synced() {
        return synced;
    }

    /** Since the start. */
    public long writtenBytes() {
        return writtenBytes;
    }
}
