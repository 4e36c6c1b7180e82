package io.flexcache.replication.repair;

import io.flexcache.peering.trust.Address;
import io.flexcache.replication.mirror.Digests;
import io.flexcache.replication.mirror.SegmentFiles;
import io.flexcache.replication.step.Point;
import io.flexcache.replication.step.SegmentId;
import io.flexcache.replication.talk.Dialer;
import io.flexcache.replication.talk.Topic;
import io.flexcache.store.disk.Disk;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.volume.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Another replica's segments, as they are at an entry of the log or later. */
record Remote(Dialer dialer, Address address, Point since, Duration patience) {
    List<SegmentId> segments() throws IOException {
        return decode(new Decoder(dialer.ask(address, Topic.SEGMENTS, new Encoder(), patience)));
    }

    static List<SegmentId> decode(Decoder in) {
        List<SegmentId> segments = new ArrayList<>();
        while (in.hasMore()) {
            segments.add(SegmentId.decode(in));
        }
        return segments;
    }

    private Encoder naming(SegmentId segment) {
        return segment.encode(since.encode(new Encoder()));
    }

    /** Nothing if it is missing. */
    Optional<Digests> digests(SegmentId segment) throws IOException {
        return Optional.of(dialer.ask(address, Topic.DIGESTS, naming(segment), patience))
                .filter(answer -> answer.length > 0)
                .map(Digests::decode);
    }

    /** Fewer bytes at its end, and none if it is missing. */
    ByteBuffer read(SegmentId segment, long position, int length) throws IOException {
        return ByteBuffer.wrap(
                dialer.ask(address, Topic.READ, naming(segment).number(position).number(length), patience));
    }

    /** Has a leader read a segment of the log against its checksums, which mends it. Says whether it is then whole. */
    boolean isWhole(SegmentId segment) throws IOException {
        return new Decoder(dialer.ask(address, Topic.CHECK, new Encoder().number(segment.number()), patience)).flag();
    }

    /** Makes the local segment like this one, durably, and fetches only what differs. Says no if it is missing. */
    boolean copy(SegmentId segment, SegmentFiles files, Pace pace) throws IOException {
        return copy(segment, digests(segment), files, pace);
    }

    /** The same for a sealed one. If that is in doubt, the other first mends it, so that its damage does not replace a sound copy. */
    boolean copySealed(SegmentId segment, SegmentFiles files, Pace pace) throws IOException {
        Optional<Digests> wanted = digests(segment);
        if (wanted.isEmpty()
                || (!wanted.get().chunks().contains(Bytes.EMPTY)
                        && files.digests(segment)
                                .filter(own -> !wanted.get().differingFrom(own).isEmpty())
                                .isEmpty())) {
            return copy(segment, wanted, files, pace);
        }
        try {
            var _ = isWhole(segment);
        } catch (IOException _) {
            // It does not lead, and what it has is the best that there is.
        }
        return copy(segment, files, pace);
    }

    private boolean copy(SegmentId segment, Optional<Digests> wanted, SegmentFiles files, Pace pace)
            throws IOException {
        if (wanted.isEmpty()) {
            return false;
        }
        Digests present = files.digests(segment).orElse(new Digests(0, List.of()));
        List<Integer> lacking = wanted.get().differingFrom(present);
        try (Disk.Segment file = files.openToMend(segment, wanted.get().size())) {
            for (int chunk : lacking) {
                long position = (long) chunk * Digests.CHUNK_BYTES;
                file.write(position, read(segment, position, Digests.CHUNK_BYTES));
                pace.spend(Digests.CHUNK_BYTES);
            }
            file.sync();
        }
        files.syncFolders();
        // Comparing costs the other's disk as much as copying.
        pace.spend(Math.max(
                0, Math.min(present.size(), wanted.get().size()) - (long) lacking.size() * Digests.CHUNK_BYTES));
        return true;
    }
}
