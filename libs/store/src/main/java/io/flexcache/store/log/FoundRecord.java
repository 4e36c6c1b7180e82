package io.flexcache.store.log;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.disk.Disk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A record whose header and body are whole. Its data has not been looked at. */
record FoundRecord(long segment, long offset, RecordHeader header, ByteBuffer body) {
    /** Null if there is none at this place. */
    static @Nullable FoundRecord at(Disk.Segment file, long salt, long segment, long offset) throws IOException {
        long size = file.size();
        if (offset + RecordHeader.BYTES > size) {
            return null;
        }
        ByteBuffer start = ByteBuffer.allocate(RecordHeader.BYTES);
        file.read(offset, start);
        RecordHeader header = RecordHeader.parse(start.flip()).orElse(null);
        if (header == null || offset + header.contentBytes() > size) {
            return null;
        }
        ByteBuffer body = ByteBuffer.allocate(header.bodyBytes());
        file.read(offset + RecordHeader.BYTES + header.dataBytes(), body);
        body.flip();
        return header.equals(header.sealed(salt, segment, offset, body))
                ? new FoundRecord(segment, offset, header, body)
                : null;
    }

    /** The record that a position stands for, or null. */
    static @Nullable FoundRecord next(Map<Long, SegmentFile> files, long salt, Position at) throws IOException {
        for (Position place : List.of(at, new Position(at.segment() + 1, 0, at.sequence()))) {
            SegmentFile file = files.get(place.segment());
            FoundRecord found = file == null ? null : at(file.opened(), salt, place.segment(), place.offset());
            if (found != null && found.header.sequence() == at.sequence()) {
                return found;
            }
        }
        return null;
    }

    Position after() {
        return new Position(segment, offset + header.paddedBytes(), header.sequence() + 1);
    }

    /** All of it, if its data is whole too. */
    Optional<ByteBuffer> whole(Map<Long, SegmentFile> files) throws IOException {
        ByteBuffer whole = ByteBuffer.allocate(header.contentBytes());
        requireNonNull(files.get(segment)).read(offset, whole);
        return Optional.of(whole.flip())
                .filter(bytes ->
                        Checksums.of(bytes.slice(RecordHeader.BYTES, header.dataBytes())) == header.dataChecksum());
    }

    /** Writes it again if it is whole, and says whether it is: after a failed sync the kernel can show pages that it will not write. */
    boolean rewrite(Map<Long, SegmentFile> files) throws IOException {
        Optional<ByteBuffer> whole = whole(files);
        if (whole.isPresent()) {
            requireNonNull(files.get(segment)).opened().write(offset, whole.get());
        }
        return whole.isPresent();
    }
}
