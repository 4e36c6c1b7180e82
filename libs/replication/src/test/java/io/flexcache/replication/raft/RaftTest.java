package io.flexcache.replication.raft;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.peering.trust.Address;
import io.flexcache.replication.mirror.Mark;
import io.flexcache.replication.mirror.Mirror;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.step.Part;
import io.flexcache.replication.step.Point;
import io.flexcache.replication.talk.Desk;
import io.flexcache.replication.talk.Member;
import io.flexcache.replication.talk.Secret;
import io.flexcache.store.folder.DataFolder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A real Ratis server, alone, where it needs our help. */
@Timeout(120)
class RaftTest {
    private static final UUID GROUP = UUID.randomUUID();
    private static final int ENTRY_BYTES = 3000;

    @TempDir
    Path data;

    private Raft start(Mirror mirror) throws IOException {
        var anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        var self = new Member("a", "1", new Address("127.0.0.1", 1));
        return new Raft(
                new Raft.Setup(data.resolve("replica/raft"), GROUP, self, anyPort, Secret.random(), false),
                new Desk(),
                mirror,
                (_, _) -> {},
                _ -> {});
    }

    @BeforeEach
    void found() throws IOException {
        Files.createDirectories(data.resolve(DataFolder.REPLICA));
        new Mark(Point.NONE, 0).write(data);
    }

    private static void awaitLead(Raft raft) {
        while (raft.leadingTerm().isEmpty()) {
            Monitors.pause(Duration.ofMillis(20));
        }
    }

    @Test
    void aNewcomerThatNeverAnswersIsGivenUpWhileEntriesAreCommitted() throws IOException {
        try (DataFolder folder = DataFolder.open(data, DataFolder.Role.ORIGIN);
                var mirror = new Mirror(folder);
                Raft raft = start(mirror);
                var silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            awaitLead(raft);
            List<Member> alone = raft.members();
            var newcomer = new Member("b", "1", new Address("127.0.0.1", silent.getLocalPort()));
            var refused = CompletableFuture.runAsync(
                    () -> assertThatThrownBy(() -> raft.changeMembers(List.of(alone.getFirst(), newcomer)))
                            .hasMessageContaining("NOPROGRESS"),
                    Thread::startVirtualThread);
            while (!refused.isDone()) {
                raft.propose(new Part(raft.term(), 1, true, ByteString.EMPTY)).join();
                Monitors.pause(Duration.ofMillis(200));
            }
            refused.join();
            assertThat(raft.members()).isEqualTo(alone);
        }
    }

    @Test
    void aWriteThatNeverReachedTheDiskIsDroppedAndOtherDamageIsNot() throws IOException {
        try (DataFolder folder = DataFolder.open(data, DataFolder.Role.ORIGIN);
                var mirror = new Mirror(folder)) {
            Path segment;
            try (Raft raft = start(mirror)) {
                awaitLead(raft);
                for (char letter = 'x'; letter <= 'z'; letter++) {
                    raft.propose(new Part(
                                    raft.term(),
                                    1,
                                    true,
                                    ByteString.copyFromUtf8(
                                            String.valueOf(letter).repeat(ENTRY_BYTES))))
                            .join();
                }
                segment = raft.files().folder().resolve("log_inprogress_0");
            }
            byte[] whole = Files.readAllBytes(segment);
            int second = new String(whole, StandardCharsets.ISO_8859_1).indexOf("yyyyyyyy");
            int sector = (second + 1000) / 512 * 512;

            byte[] rotten = whole.clone();
            rotten[sector] ^= 1;
            Files.write(segment, rotten);
            TornEnd.drop(segment, 0, -1);
            assertThat(segment).hasBinaryContent(rotten);

            byte[] torn = whole.clone();
            Arrays.fill(torn, sector, sector + 512, (byte) 0);
            Files.write(segment, torn);
            TornEnd.drop(segment, 0, 2);
            assertThat(segment).as("an entry that is known to have been synced").hasBinaryContent(torn);
            try (Raft raft = start(mirror)) {
                assertThat(List.of(raft.termOf(1) == 1, raft.termOf(2) == 1)).containsExactly(true, false);
            }
        }
    }
}
