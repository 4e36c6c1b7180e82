package io.flexcache.e2e.replicas;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.data.Pieces;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Replicas;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.Waiting;
import io.flexcache.volume.file.DurableFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Replicas make up for each other's damage and delay. */
@Tag("soak")
@Timeout(300)
class RepairTest {
    private static final int PIECE_BYTES = 1 << 20;

    @TempDir
    Path folder;

    @Test
    void damageIsMendedFromAnotherReplicaAndOneThatIsFarBehindIsRebuilt() throws IOException {
        try (var origin = new Replicas(folder, 3, at -> NodeProcess.origin(at).size("512Mi")).start();
                NfsClient client = NfsClient.mount(origin.nfsAddress(), NfsClient.Options.HARD)) {
            NodeProcess leader = origin.leader();
            NodeProcess damaged = origin.named("b");
            NodeProcess behind = origin.named("c");
            FileHandle file = client.create(client.root(), "file");
            client.write(file, 0, Pieces.of(0, PIECE_BYTES));
            behind.stop();
            for (int piece = 1; piece < 130; piece++) {
                client.write(file, (long) piece * PIECE_BYTES, Pieces.of(piece, PIECE_BYTES));
            }

            spoil(leader, 1);
            assertThat(client.read(file, PIECE_BYTES, PIECE_BYTES)).isEqualTo(Pieces.of(1, PIECE_BYTES));
            assertThat(leader.metric("flexcache_replica_mended_total")).isPositive();

            // The two that are left are a majority, though one cannot take the other's log.
            damaged.kill();
            behind.launch();
            origin.awaitInStep(2);
            assertThat(behind.log()).contains("no longer reaches back", "is being rebuilt");
            client.write(file, 0, Pieces.of(0, PIECE_BYTES));

            spoil(damaged, 2);
            origin.start();
            Waiting.until(
                    Duration.ofMinutes(1),
                    () -> damaged.metric("flexcache_replica_mended_total") > 0,
                    origin::describe);

            behind.stop();
            for (String index : List.of("index", "index-copy")) {
                DurableFiles.deleteFolder(behind.data().resolve(index));
            }
            origin.start();
            assertThat(behind.log()).contains("its files cannot be opened", "is being rebuilt");

            origin.all().forEach(NodeProcess::terminate);
            origin.all().forEach(NodeProcess::stop);
            for (NodeProcess node : origin.all()) {
                assertThat(Run.flexcache("check", "--data", node.data()).output())
                        .contains("Checked 2 inodes and %d bytes; problems: 0".formatted(130 * PIECE_BYTES));
            }
        }
    }

    /** Changes the start of one piece in a replica's files. */
    private static void spoil(NodeProcess node, int piece) throws IOException {
        String wanted = new String(Arrays.copyOf(Pieces.of(piece, PIECE_BYTES), 64), StandardCharsets.ISO_8859_1);
        for (Path segment : DurableFiles.list(node.data().resolve("log"))) {
            int at = Files.readString(segment, StandardCharsets.ISO_8859_1).indexOf(wanted);
            if (at >= 0) {
                try (FileChannel open = FileChannel.open(segment, StandardOpenOption.WRITE)) {
                    open.write(ByteBuffer.allocate(64), at);
                    return;
                }
            }
        }
        throw new AssertionError("no segment has piece " + piece);
    }
}
