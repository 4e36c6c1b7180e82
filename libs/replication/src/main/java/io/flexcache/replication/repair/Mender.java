package io.flexcache.replication.repair;

import io.flexcache.peering.trust.Address;
import io.flexcache.replication.mirror.Digests;
import io.flexcache.replication.mirror.Mirror;
import io.flexcache.replication.mirror.SegmentFiles;
import io.flexcache.replication.step.Point;
import io.flexcache.replication.step.SegmentId;
import io.flexcache.replication.talk.Dialer;
import io.flexcache.replication.talk.Member;
import io.flexcache.store.disk.Disk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Logger;

/** Mends this replica's segments from the others'. Any thread may call it. */
public final class Mender {
    private static final Logger LOG = Logger.getLogger(Mender.class.getName());

    /** A client's read is waiting. */
    private static final Duration BLOCK_PATIENCE = Duration.ofSeconds(3);

    private static final Duration SEGMENT_PATIENCE = Duration.ofMinutes(1);

    private final Mirror mirror;
    private final SegmentFiles files;
    private final Dialer dialer;
    private final AtomicLong mended = new AtomicLong();

    public Mender(Mirror mirror, Dialer dialer) {
        this.mirror = mirror;
        this.dialer = dialer;
        files = mirror.segments();
    }

    /** For a leader, whose store has found the range damaged and will check it again. */
    public void mend(SegmentId segment, long position, int bytes, Member from) {
        try {
            boolean fetched = mirror.atRest(applied -> {
                var remote = new Remote(dialer, from.address(), applied, BLOCK_PATIENCE);
                if (files.read(segment, 0, 1).length == 0) {
                    return remote.copy(segment, files, Pace.unlimited());
                }
                ByteBuffer block = remote.read(segment, position, bytes);
                boolean whole = block.remaining() == bytes;
                try (Disk.Segment file = files.openToMend(segment, 0)) {
                    file.write(position, block);
                    file.sync();
                }
                return whole;
            });
            if (fetched) {
                mended.incrementAndGet();
                LOG.warning("Fetched damaged data in segment %d, at byte %d, from replica %s"
                        .formatted(segment.number(), position, from.name()));
            }
        } catch (IOException e) {
            LOG.warning("Cannot mend segment %d from replica %s: %s"
                    .formatted(segment.number(), from.name(), e.getMessage()));
        }
    }

    /**
     * For a follower: compares each sealed segment with the leader's. Where they differ, a vote could side with a copy of the
     * damage. So the leader first checks its own against the blocks' checksums, which mends it, and only then is it copied.
     * Gives how many still differ.
     */
    public int compareWith(Address leader, Pace pace) throws IOException {
        long sealedBelow = SegmentFiles.sealedBelow(files.list());
        int differing = 0;
        for (SegmentId segment : new Remote(dialer, leader, Point.NONE, SEGMENT_PATIENCE).segments()) {
            if (SegmentFiles.isBelow(segment, sealedBelow) && differs(segment, leader, pace)) {
                if (new Remote(dialer, leader, Point.NONE, SEGMENT_PATIENCE).isWhole(segment)) {
                    copy(segment, leader);
                } else {
                    differing++;
                }
            }
        }
        return differing;
    }

    private boolean differs(SegmentId segment, Address leader, Pace pace) throws IOException {
        Optional<Digests> own = files.digests(segment);
        Optional<Digests> other = new Remote(dialer, leader, mirror.applied(), SEGMENT_PATIENCE).digests(segment);
        pace.spend(other.map(Digests::size).orElse(0L));
        return other.isPresent()
                && (own.isEmpty() || !other.get().differingFrom(own.get()).isEmpty());
    }

    private void copy(SegmentId segment, Address leader) throws IOException {
        if (differs(segment, leader, Pace.unlimited())
                && mirror.atRest(applied ->
                        new Remote(dialer, leader, applied, BLOCK_PATIENCE).copy(segment, files, Pace.unlimited()))) {
            mended.incrementAndGet();
            LOG.warning("Segment %d differed from the leader's, and was mended from it".formatted(segment.number()));
        }
    }

    /** How often it has mended something since the start. */
    public long mended() {
        return mended.get();
    }
}
