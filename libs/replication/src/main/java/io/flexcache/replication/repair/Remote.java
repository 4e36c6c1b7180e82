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
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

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

    /** Makes the local segment like this one, durably, and fetches only what differs. Gives the other's size, or nothing if it is missing. */
    OptionalLong copy(SegmentId segment, SegmentFiles files, Pace pace) throws IOException {
        Optional<Digests> wanted = digests(segment);
        if (wanted.isEmpty()) {
            return OptionalLong.empty();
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
        return OptionalLong.of(wanted.get().size());
    }
}
