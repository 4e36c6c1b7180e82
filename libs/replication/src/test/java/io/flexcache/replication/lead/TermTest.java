package io.flexcache.replication.lead;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.replication.step.Area;
import io.flexcache.replication.step.Batches;
import io.flexcache.replication.step.Part;
import io.flexcache.replication.step.Point;
import io.flexcache.store.disk.Disk;
import io.flexcache.store.disk.FileDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A leader's disk, with a majority that answers only when the test says so. */
@Timeout(60)
class TermTest {
    private record Proposal(Part part, CompletableFuture<Void> answer) {}

    private final BlockingQueue<Proposal> proposals = new LinkedBlockingQueue<>();
    private final List<String> endings = new CopyOnWriteArrayList<>();
    private final Term term = new Term(1, this::propose, endings::add);

    @TempDir
    Path folder;

    private CompletableFuture<Void> propose(Part part) {
        var proposal = new Proposal(part, new CompletableFuture<>());
        proposals.add(proposal);
        return proposal.answer;
    }

    private static CompletableFuture<Void> syncing(Disk.Segment segment) {
        return CompletableFuture.runAsync(
                () -> assertThatCode(segment::sync).doesNotThrowAnyException(), Thread::startVirtualThread);
    }

    @Test
    void aSyncWaitsForEveryPartOfItsBatchAndNothingReachesTheFilesBefore() throws Exception {
        Disk.Segment segment = new SharedDisk(Area.LOG, new FileDisk(folder), term, null).create(1, 4 << 20);
        var data = new byte[3 << 20];
        new Random(1).nextBytes(data);
        segment.write(10, ByteBuffer.wrap(data));
        CompletableFuture<Void> sync = syncing(segment);

        ByteBuffer read = ByteBuffer.allocate(data.length);
        segment.read(10, read);
        assertThat(Arrays.mismatch(read.array(), data)).isEqualTo(-1);
        assertThat(folder).isEmptyDirectory();

        proposals.take().answer.complete(null);
        assertThatThrownBy(() -> sync.get(200, TimeUnit.MILLISECONDS)).isInstanceOf(TimeoutException.class);
        assertThat(term.lease().isValid()).isFalse();
        proposals.take().answer.complete(null);
        sync.join();
    }

    @Test
    void afterARefusalASyncNeitherSucceedsNorFails() throws Exception {
        CompletableFuture<Void> sync =
                syncing(new SharedDisk(Area.LOG, new FileDisk(folder), term, null).create(1, 100));
        proposals.take().answer.completeExceptionally(new IOException("not the leader"));

        assertThatThrownBy(() -> sync.get(200, TimeUnit.MILLISECONDS)).isInstanceOf(TimeoutException.class);
        assertThat(endings).containsExactly("not the leader");
        assertThat(term.lease().isValid()).isFalse();
    }

    @Test
    void aBatchIsTakenWholeOrNotAtAll() {
        List<Part> parts = Part.of(1, 1, ByteString.copyFrom(new byte[3 << 20]));
        var batches = new Batches();
        assertThat(batches.add(new Point(1, 0), parts.getFirst().encode())).isEmpty();
        assertThat(batches.add(new Point(2, 1), parts.getLast().encode())
                        .orElseThrow()
                        .steps())
                .isEmpty();
    }
}
