package io.flexcache.e2e.mirrors;

import static io.flexcache.e2e.data.SeededFiles.MIB;
import static io.flexcache.e2e.data.SeededFiles.assertHas;
import static io.flexcache.e2e.data.SeededFiles.mount;
import static io.flexcache.e2e.data.SeededFiles.names;
import static io.flexcache.e2e.data.SeededFiles.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.admin.api.PromotionRequest;
import io.flexcache.e2e.data.Pieces;
import io.flexcache.e2e.data.SampleTree;
import io.flexcache.e2e.data.Writer;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.Mirrors;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MirrorTest {
    private static final Duration MINUTE = Duration.ofMinutes(1);

    @TempDir
    Path folder;

    private NodeProcess origin(String name) {
        return NodeProcess.origin(folder.resolve(name)).size("256Mi");
    }

    private static void assertSound(NodeProcess... nodes) {
        for (NodeProcess node : nodes) {
            node.stop();
            assertThat(Run.flexcache("check", "--data", node.data()).output()).contains("problems: 0");
        }
    }

    @Test
    void aMirrorHasAllThatItsOriginHasAndTakesOverUnderAWriterWhileThatOneFollowsInTurn() throws IOException {
        Path tree = SampleTree.in(folder);
        try (NodeProcess first = origin("first").start();
                NodeProcess cache = NodeProcess.cache(folder.resolve("edge"), first)
                        .writeback()
                        .launch();
                NodeProcess second = Mirrors.of(first, origin("second")).launch();
                Link back = Link.to(second.peeringAddress())) {
            Run.flexcache("import", "--data", first.data(), "--from", tree, "--path", "/in")
                    .output();
            put(first, "file", 1, 2);
            first.admin().snapshots().create("then");
            FileHandle file = put(first, "file", 2, 2);
            Mirrors.awaitCaughtUp(second.awaitServing());
            Run.flexcache("export", "--data", second.data(), "--to", folder.resolve("out"), "--path", "/in")
                    .output();
            SampleTree.assertIdentical(folder.resolve("out"), tree);
            assertHas(second, ".snapshot/then/file", 1, 2);
            assertThatThrownBy(() -> put(second, "file", 3, 1)).hasMessageContaining("ROFS");

            try (NodeProcess reader =
                            NodeProcess.cache(folder.resolve("reader"), second).start();
                    var writer = new Writer(cache.awaitServing().nfsAddress(), "written")) {
                assertHas(reader, "file", 2, 2);
                put(first, "file", 3, 2);
                Mirrors.awaitCaughtUp(second);
                assertHas(reader, "file", 3, 2);

                writer.goesOn();
                Run.flexcache("mirror", "promote", "--data", second.data()).output();
                writer.goesOn();
                assertThat(first.admin().originStatus().mirror().state()).isEqualTo(MirrorStatus.FENCED);
                put(reader, "file", 4, 2);
                try (NfsClient nfs = mount(cache)) {
                    assertHas(nfs, file, 4, 2);
                }

                first.stop();
                Mirrors.awaitCaughtUp(Mirrors.of(second, first, back).start());
                assertHas(first, "file", 4, 2);
                assertThat(back.bytesFromTarget())
                        .as("what the old origin was sent")
                        .isLessThan(20L * MIB);

                Run.flexcache("mirror", "promote", "--data", first.data()).output();
                writer.goesOn();
                writer.stop();
                writer.assertAllIsAt(first.nfsAddress());
                assertHas(first, ".snapshot/then/file", 1, 2);
                assertHas(reader, "file", 4, 2);
                assertThat(cache.admin().cacheStatus().setAsideFiles()).isZero();
            }
            assertSound(first, second);
        }
    }

    @Test
    void aForcedPromotionSaysWhatIsLostFencesTheOldOriginAndLeavesThatWithASnapshotOfIt() {
        try (NodeProcess first = origin("first").start();
                Link link = Link.to(first.peeringAddress());
                NodeProcess cache = NodeProcess.cache(folder.resolve("edge"), first)
                        .writeback()
                        .launch();
                NodeProcess second = Mirrors.of(first, origin("second"), link).start()) {
            FileHandle kept = put(cache.awaitServing(), "kept", 1, 1);
            cache.admin().flush();
            Mirrors.awaitCaughtUp(second);
            link.cut();
            put(cache, "lost", 2, 1);
            cache.admin().flush();
            first.kill();

            Run asked = Run.flexcache("mirror", "promote", "--data", second.data(), "--force");
            assertThat(asked.status()).isEqualTo(1);
            assertThat(asked.err()).contains("What its origin accepted later is lost", "--yes");
            Run.flexcache("mirror", "promote", "--data", second.data(), "--force", "--yes")
                    .output();
            await().atMost(MINUTE).until(() -> cache.admin().cacheStatus().setAsideFiles() > 0);
            assertThat(names(cache)).containsExactly("kept");
            assertThat(cache.admin().cacheStatus().setAsideFiles()).isOne();
            try (NfsClient nfs = mount(cache)) {
                assertHas(nfs, kept, 1, 1);
            }
            cache.admin().salvage(folder.resolve("salvaged").toString());
            assertThat(folder.resolve("salvaged/lost")).hasBinaryContent(Pieces.of(2 << 16, MIB));
            put(cache, "later", 3, 1);

            link.restore();
            first.start();
            Mirrors.await(first, status -> status.state().equals(MirrorStatus.FENCED));
            assertHas(second, "later", 3, 1);
            first.stop();
            Mirrors.awaitCaughtUp(Mirrors.of(second, first).start());
            assertThat(names(first)).containsExactlyInAnyOrder("kept", "later");
            String own = first.admin().snapshots().list().getFirst().name();
            assertHas(first, ".snapshot/" + own + "/lost", 2, 1);
            assertSound(first, second);
        }
    }

    @Test
    void ofTwoMirrorsOnlyTheOneThatIsAskedTakesOverAndTheOtherFollowsItFromASharedSnapshot() {
        try (NodeProcess first = origin("first").start();
                NodeProcess second = Mirrors.of(first, origin("second")).launch();
                NodeProcess third = Mirrors.of(first, origin("third")).launch()) {
            put(first, "file", 1, 1);
            first.admin().snapshots().create("shared");
            Mirrors.awaitCaughtUp(second.awaitServing());
            Mirrors.awaitCaughtUp(third.awaitServing());

            Run.flexcache("mirror", "promote", "--data", second.data()).output();

            Mirrors.await(third, status -> status.message().contains("has given way"));
            assertThatThrownBy(() -> put(third, "file", 2, 1)).hasMessageContaining("ROFS");
            put(second, "file", 3, 1);
            third.stop();
            Mirrors.awaitCaughtUp(Mirrors.of(second, third).start());
            assertHas(third, "file", 3, 1);
        }
    }

    @Test
    @Tag("soak")
    void anOldOriginThatCannotBeFencedIsNamedAndOneThatCannotFollowKeepsItsData() {
        try (NodeProcess first = origin("first").start();
                Link link = Link.to(first.peeringAddress());
                NodeProcess second = Mirrors.of(first, origin("second"), link).start()) {
            Mirrors.awaitCaughtUp(second);
            link.cut();
            put(first, "own", 1, 1);
            first.admin()
                    .removeCache(
                            first.admin()
                                    .originStatus()
                                    .mirror()
                                    .followers()
                                    .getFirst()
                                    .id(),
                            false);
            Run.flexcache("mirror", "promote", "--data", second.data(), "--force", "--yes")
                    .output();
            link.restore();
            Mirrors.await(second, status -> status.message().matches(".*may still be serving.*was removed.*"));

            second.admin()
                    .snapshots()
                    .delete(second.admin().snapshots().list().getFirst().name(), null);
            first.stop();
            Mirrors.await(
                    Mirrors.of(second, first).start(),
                    status -> status.message().contains("no snapshot in common"));
            Mirrors.await(second, status -> !status.message().contains("may still be serving"));
            first.stop();
            Run.flexcache("export", "--data", first.data(), "--to", folder.resolve("out"))
                    .output();
            assertThat(folder.resolve("out/own")).hasBinaryContent(Pieces.of(1 << 16, MIB));

            Run.flexcache("mirror", "promote", "--data", first.start().data(), "--force", "--yes")
                    .output();
            assertHas(first, "own", 1, 1);
            put(second, "later", 2, 1);
            assertSound(first, second);
        }
    }

    @Test
    @Tag("soak")
    void eitherNodeIsKilledAtAnyMomentOfAPlannedPromotion() throws InterruptedException {
        var random = new Random(1);
        try (NodeProcess first = origin("first").size("2Gi").start();
                NodeProcess cache = NodeProcess.cache(folder.resolve("edge"), first)
                        .writeback()
                        .start();
                NodeProcess second = origin("second").size("2Gi");
                var writer = new Writer(cache.nfsAddress(), "written")) {
            List<NodeProcess> pair = List.of(first, second);
            for (int round = 0; round < 16; round++, pair = pair.reversed()) {
                NodeProcess heir = pair.getLast();
                heir.close();
                Mirrors.awaitCaughtUp(Mirrors.of(pair.getFirst(), heir).start());
                put(pair.getFirst(), "file", round, 2);
                heir.admin().promote(new PromotionRequest(false, false));
                Thread.sleep(Duration.ofMillis((long) Math.pow(1.7, round)));
                pair.get(random.nextInt(2)).killAndRestart();
                Mirrors.await(
                        heir,
                        status -> heir.admin()
                                .promote(new PromotionRequest(false, false))
                                .state()
                                .equals(MirrorStatus.PRIMARY));
                writer.goesOn();
                assertHas(cache, "file", round, 2);
            }
            writer.stop();
            writer.assertAllIsAt(pair.getFirst().nfsAddress());
            assertThat(cache.admin().cacheStatus().setAsideFiles()).isZero();
            assertSound(first, second);
        }
    }
}
