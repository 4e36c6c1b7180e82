package io.flexcache.store.log;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Appends records, and syncs once for all who wait. After one failed write or sync it never again says that anything is
 * durable. Only the loop may call it.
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

    private final Loop loop;
    private final Segments segments;
    private final long salt;
    private final NavigableMap<Long, CompletableFuture<Void>> waiting = new TreeMap<>();
    private long offset;
    private long preparedUpTo;
    private long appended;
    private long synced;
    private long firstUnsyncedSegment;
    private long unsyncedBytes;
    private long writtenBytes;
    private boolean syncing;
    private @Nullable String problem;

    /** Recovers: hands over the body of each record after the checkpoint. */
    public Log(Loop loop, Segments segments, long salt, Position checkpoint, Consumer<ByteBuffer> replay)
            throws IOException {
        this.loop = loop;
        this.segments = segments;
        this.salt = salt;
        if (!checkpoint.equals(Position.START) && !segments.files().containsKey(checkpoint.segment())) {
            throw new IOException("segment " + checkpoint.segment() + " is missing");
        }
        Position end = Recovery.run(segments.files(), salt, checkpoint, replay);
        appended = end.sequence() - 1;
        synced = appended;
        segments.resumeAfter(end.segment());
        firstUnsyncedSegment = segments.active();
        segments.syncFrom(firstUnsyncedSegment).call();
    }

    /** Moves to a new segment unless a record with this much data fits, so that its data's place is known ahead. */
    public void prepare(int dataBytes) {
        if (problem == null
                && offset > 0
                && offset + dataBytes + segments.activeBytes() / BODY_SHARE > segments.activeBytes()) {
            try {
                segments.advance();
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
        if (problem != null) {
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
        parts[parts.length - 1] = body;
        try {
            segments.file(segments.active()).write(offset, parts);
        } catch (IOException e) {
            fail("Cannot write to the disk", e);
            return false;
        }
        offset += header.paddedBytes();
        segments.grown(segments.active(), offset);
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
        requestSync();
        return waiting.computeIfAbsent(sequence, key -> new CompletableFuture<>());
    }

    private void requestSync() {
        if (!syncing) {
            syncing = true;
            // Requests that are already queued on the loop get to join this sync.
            loop.execute(this::sync);
        }
    }

    private void prepareAhead() {
        long start = Math.max(offset, preparedUpTo);
        int bytes = (int) Math.min(PREPARED_BYTES, segments.size(segments.active()) - start);
        if (problem == null && unsyncedBytes < SMALL_SYNC_BYTES && start < offset + SMALL_SYNC_BYTES && bytes > 0) {
            try {
                segments.file(segments.active()).prepare(start, bytes);
                preparedUpTo = start + bytes;
            } catch (IOException e) {
                fail("Cannot write to the disk", e);
            }
        }
    }

    private void sync() {
        prepareAhead();
        if (problem != null) {
            return;
        }
        long upTo = appended;
        Segments.Work work = segments.syncFrom(firstUnsyncedSegment);
        firstUnsyncedSegment = segments.active();
        unsyncedBytes = 0;
        Futures.when(loop.background(work), done -> synced(upTo), thrown -> fail("Cannot sync the disk", thrown));
    }

    private void synced(long upTo) {
        synced = upTo;
        syncing = false;
        while (!waiting.isEmpty() && waiting.firstKey() <= upTo) {
            waiting.pollFirstEntry().getValue().complete(null);
        }
        if (!waiting.isEmpty() || unsyncedBytes >= WRITE_BEHIND_BYTES) {
            requestSync();
        }
    }

    public void fail(String what, Throwable cause) {
        if (problem != null) {
            return;
        }
        String message = "%s: %s. No more writes are accepted; check the disk, then restart the node."
                .formatted(what, cause.getMessage());
        problem = message;
        LOG.severe(message);
        loop.execute(() -> {
            while (!waiting.isEmpty()) {
                waiting.pollFirstEntry().getValue().completeExceptionally(new VolumeException(Failure.IO, message));
            }
        });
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
