package io.flexcache.replication.repair;

import io.flexcache.peering.trust.Address;
import io.flexcache.replication.mirror.SegmentFiles;
import io.flexcache.replication.step.Point;
import io.flexcache.replication.step.SegmentId;
import io.flexcache.replication.step.Step;
import io.flexcache.replication.step.Steps;
import io.flexcache.replication.talk.Dialer;
import io.flexcache.replication.talk.Pipe;
import io.flexcache.replication.talk.Topic;
import io.flexcache.store.disk.MirroredIndex;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.file.DurableFiles;
import io.flexcache.volume.file.TwinFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;

/**
 * Makes a folder like the leader's while clients write. Sealed segments are copied first, which holds nothing back at the
 * leader and can be taken up again. Then comes the rest as of one entry, and the log does what is left. One thread may run it.
 */
public final class Rebuild {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    /** Passes over what was sealed during the one before. */
    private static final int CATCH_UP_PASSES = 3;

    private final Path data;
    private final Dialer dialer;
    private final Pace pace;
    private final SegmentFiles files;
    private final long trustedBelow;
    private final Set<SegmentId> copied = new HashSet<>();
    private volatile int percent;
    private volatile Point point = Point.NONE;

    /** The log's segments below {@code trustedBelow} are not compared, if the folder has them. */
    public Rebuild(Path data, Dialer dialer, Pace pace, long trustedBelow) {
        this.data = data;
        this.dialer = dialer;
        this.pace = pace;
        this.trustedBelow = trustedBelow;
        files = new SegmentFiles(data);
    }

    public int percent() {
        return percent;
    }

    /** The entry from which it will need the log, once that is known. */
    public Point point() {
        return point;
    }

    /** Gives the entry at which the folder then is. Segments may be newer, as taking steps again puts right. */
    public Point from(Address leader) throws IOException {
        var source = new Remote(dialer, leader, Point.NONE, PATIENCE);
        point = Point.NONE;
        dropWhatIsMadeAnew();
        copySealed(source, pace);
        // These follow the clients' own pace, as the log would.
        for (int pass = 0; pass < CATCH_UP_PASSES; pass++) {
            copySealed(source, Pace.unlimited());
        }
        List<SegmentId> segments;
        try (Pipe pipe = dialer.open(leader, Topic.CUT, new Encoder())) {
            var head = new Decoder(pipe.receive(PATIENCE));
            point = Point.decode(head);
            segments = Remote.decode(head);
            receive(pipe);
        }
        dropAllBut(segments);
        var since = new Remote(dialer, leader, point, PATIENCE);
        for (SegmentId segment : segments) {
            if (!isCopied(segment)) {
                // One that is gone by now is deleted by a later step.
                var _ = since.copy(segment, files, Pace.unlimited());
            }
        }
        files.syncFolders();
        return point;
    }

    private void dropWhatIsMadeAnew() throws IOException {
        for (String folder : List.of("index", "index-copy", "index-links", "index-draft")) {
            DurableFiles.deleteFolder(data.resolve(folder));
        }
        Files.deleteIfExists(data.resolve("index-commit"));
        List<SegmentId> present = files.list();
        for (SegmentId segment : present) {
            // These numbers may have been used again, for shorter files.
            if (!SegmentFiles.isBelow(segment, SegmentFiles.sealedBelow(present))) {
                files.delete(segment);
                copied.remove(segment);
            }
        }
    }

    private boolean isCopied(SegmentId segment) throws IOException {
        return (copied.contains(segment) || SegmentFiles.isBelow(segment, trustedBelow)) && files.exists(segment);
    }

    private void copySealed(Remote source, Pace allowed) throws IOException {
        List<SegmentId> all = source.segments();
        dropAllBut(all);
        long sealedBelow = SegmentFiles.sealedBelow(all);
        int done = 0;
        for (SegmentId segment : all) {
            if (SegmentFiles.isBelow(segment, sealedBelow)
                    && !isCopied(segment)
                    && source.copySealed(segment, files, allowed)) {
                copied.add(segment);
            }
            percent = Math.max(percent, 99 * ++done / all.size());
        }
    }

    private void dropAllBut(List<SegmentId> wanted) throws IOException {
        Set<SegmentId> kept = Set.copyOf(wanted);
        for (SegmentId segment : files.list()) {
            if (!kept.contains(segment)) {
                files.delete(segment);
            }
        }
    }

    private void receive(Pipe pipe) throws IOException {
        try (var index = new MirroredIndex(data, true)) {
            index.commit(Steps.noRows());
            for (byte[] message = pipe.receive(PATIENCE); message.length > 0; message = pipe.receive(PATIENCE)) {
                switch (Steps.decode(UnsafeByteOperations.unsafeWrap(message)).getFirst()) {
                    case Step.Rows rows -> index.commit(rows.changes());
                    case Step.Put(String name, Bytes content) ->
                        new TwinFile(data.resolve(name)).replace(content.toArray());
                    default -> throw new IOException("the leader is of a later version; upgrade this replica");
                }
            }
        }
    }
}
