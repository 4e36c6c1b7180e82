package io.flexcache.replication.repair;

import io.flexcache.replication.mirror.AllRows;
import io.flexcache.replication.mirror.Digests;
import io.flexcache.replication.mirror.Mirror;
import io.flexcache.replication.raft.LogFiles;
import io.flexcache.replication.step.Point;
import io.flexcache.replication.step.SegmentId;
import io.flexcache.replication.step.Step;
import io.flexcache.replication.step.Steps;
import io.flexcache.replication.talk.Desk;
import io.flexcache.replication.talk.Pipe;
import io.flexcache.replication.talk.Topic;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** Gives other replicas what this one's folder has. */
public final class Lender {
    static final int ROWS_BYTES = 4 << 20;

    private static final Duration CATCHING_UP = Duration.ofSeconds(2);

    private final Mirror mirror;

    private Lender(Mirror mirror) {
        this.mirror = mirror;
    }

    public static void serve(Desk desk, Mirror mirror, LogFiles log) {
        var lender = new Lender(mirror);
        desk.answer(
                Topic.SEGMENTS,
                _ -> encode(mirror.segments().list(), new Encoder()).toArray());
        desk.answer(
                Topic.DIGESTS,
                request -> mirror.segments()
                        .digests(lender.named(request))
                        .map(Digests::encode)
                        .orElse(new byte[0]));
        desk.answer(
                Topic.READ,
                request -> mirror.segments()
                        .read(
                                lender.named(request),
                                request.number(),
                                Math.min(request.integer(), Digests.CHUNK_BYTES)));
        desk.answer(
                Topic.LATEST,
                _ -> mirror.applied().encode(new Encoder()).array(log.members()).toArray());
        desk.serve(Topic.CUT, (_, pipe) -> lender.sendCut(pipe));
    }

    private static Encoder encode(List<SegmentId> segments, Encoder out) {
        segments.forEach(segment -> segment.encode(out));
        return out;
    }

    /** The segment, once it is no older than the asker needs it. */
    private SegmentId named(Decoder request) throws IOException {
        if (!mirror.awaitApplied(Point.decode(request).index(), CATCHING_UP)) {
            throw new IOException("it is behind");
        }
        return SegmentId.decode(request);
    }

    /** The point and the segments, then steps that make the rest, then an empty message. */
    private void sendCut(Pipe pipe) throws IOException {
        Mirror.Cut cut = mirror.cut();
        try (AllRows rows = cut.rows()) {
            pipe.send(encode(cut.segments(), cut.point().encode(new Encoder())).toArray(), Desk.PATIENCE);
            for (Step.Put file : cut.files()) {
                pipe.send(Steps.encode(file).toByteArray(), Desk.PATIENCE);
            }
            for (Step.Rows next = rows.next(ROWS_BYTES); !next.changes().isEmpty(); next = rows.next(ROWS_BYTES)) {
                pipe.send(Steps.encode(next).toByteArray(), Desk.PATIENCE);
            }
            pipe.send(new byte[0], Desk.PATIENCE);
        }
    }
}
