package io.flexcache.store.log;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.disk.Disk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds the records after a checkpoint that are whole, and makes them durable. */
public final class Recovery {
    private static final int SCAN_BYTES = 256 << 10;

    private record Found(long segment, long offset, RecordHeader header, ByteBuffer body) {}

    private final NavigableMap<Long, Disk.Segment> files;
    private final long salt;

    private Recovery(NavigableMap<Long, Disk.Segment> files, long salt) {
        this.files = files;
        this.salt = salt;
    }

    /** Hands over each record's body in order, and gives the position after the last. */
    static Position run(NavigableMap<Long, Disk.Segment> files, long salt, Position from, Consumer<ByteBuffer> replay)
            throws IOException {
        return new Recovery(files, salt).run(from, replay);
    }

    private Position run(Position from, Consumer<ByteBuffer> replay) throws IOException {
        List<Found> chain = new ArrayList<>();
        Position end = from;
        long synced = 0;
        for (Found found = next(end); found != null; found = next(end)) {
            chain.add(found);
            synced = Math.max(synced, found.header.synced());
            end = after(found);
        }
        synced = Math.max(synced, lastSyncedBeyond(end));
        if (synced >= end.sequence()) {
            throw new IOException("record %d, in segment %d at byte %d, was durable and is now damaged"
                    .formatted(end.sequence(), end.segment(), end.offset()));
        }
        end = from;
        for (Found found : chain) {
            // Damaged data in a record that was durable is found, and reported, when it is read.
            if (found.header.sequence() > synced && !secure(found)) {
                break;
            }
            replay.accept(found.body);
            end = after(found);
        }
        for (Disk.Segment file :
                files.subMap(from.segment(), true, end.segment(), true).values()) {
            file.sync();
        }
        return end;
    }

    /**
     * Checks a record that may never have reached the disk, and writes it again: after a failed sync the kernel can
     * show pages that it will not write.
     */
    private boolean secure(Found found) throws IOException {
        Disk.Segment file = requireNonNull(files.get(found.segment));
        ByteBuffer whole = ByteBuffer.allocate(found.header.contentBytes());
        file.read(found.offset, whole);
        if (Checksums.of(whole.slice(RecordHeader.BYTES, found.header.dataBytes())) != found.header.dataChecksum()) {
            return false;
        }
        file.write(found.offset, whole.flip());
        return true;
    }

    private static Position after(Found found) {
        return new Position(found.segment, found.offset + found.header.paddedBytes(), found.header.sequence() + 1);
    }

    private @Nullable Found next(Position at) throws IOException {
        Found found = read(at.segment(), at.offset());
        if (found == null || found.header.sequence() != at.sequence()) {
            found = read(at.segment() + 1, 0);
        }
        return found != null && found.header.sequence() == at.sequence() ? found : null;
    }

    private @Nullable Found read(long segment, long offset) throws IOException {
        Disk.Segment file = files.get(segment);
        if (file == null || offset + RecordHeader.BYTES > file.size()) {
            return null;
        }
        ByteBuffer start = ByteBuffer.allocate(RecordHeader.BYTES);
        file.read(offset, start);
        RecordHeader header = RecordHeader.parse(start.flip()).orElse(null);
        if (header == null || offset + header.contentBytes() > file.size()) {
            return null;
        }
        ByteBuffer body = ByteBuffer.allocate(header.bodyBytes());
        file.read(offset + RecordHeader.BYTES + header.dataBytes(), body);
        body.flip();
        return header.equals(header.sealed(salt, segment, offset, body))
                ? new Found(segment, offset, header, body)
                : null;
    }

    /** The most that any whole record past the chain's end says was durable. */
    private long lastSyncedBeyond(Position end) throws IOException {
        long synced = 0;
        for (var file : files.tailMap(end.segment(), true).entrySet()) {
            long size = file.getValue().size();
            ByteBuffer window = ByteBuffer.allocate((int) Math.min(SCAN_BYTES, size));
            for (long at = file.getKey() == end.segment() ? end.offset() : 0; at < size; at += SCAN_BYTES) {
                file.getValue().read(at, window.clear().limit((int) Math.min(SCAN_BYTES, size - at)));
                for (int i = 0; i + Integer.BYTES <= window.limit(); i += RecordHeader.ALIGNMENT) {
                    Found found = window.getInt(i) == RecordHeader.MAGIC ? read(file.getKey(), at + i) : null;
                    if (found != null) {
                        synced = Math.max(synced, found.header.synced());
                    }
                }
            }
        }
        return synced;
    }
}
