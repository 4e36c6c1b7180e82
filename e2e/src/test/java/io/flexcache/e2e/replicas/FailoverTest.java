package io.flexcache.e2e.replicas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.admin.api.OfferRequest;
import io.flexcache.admin.api.ReplicaStatus;
import io.flexcache.admin.text.Addresses;
import io.flexcache.e2e.data.Writer;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Replicas;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Clients feel the loss of a leader as a pause. */
@Timeout(300)
class FailoverTest {
    @TempDir
    Path folder;

    @Test
    void anOriginOutlivesItsLeadersDiskAPlannedStopAndTheEndOfAllAtOnce() throws IOException {
        String key = Files.writeString(folder.resolve("key"), "5a".repeat(32)).toString();
        try (var origin = new Replicas(
                                folder,
                                3,
                                at -> NodeProcess.origin(at)
                                        .flags("--encryption-key-file", key, "--volume-name", "given"))
                        .start();
                var cache = NodeProcess.cache(folder.resolve("cache"), origin.named("b"))
                        .flags("--origin", peeringOf(origin))
                        .start();
                var local = new Writer(origin.nfsAddress(), "local");
                var remote = new Writer(cache.nfsAddress(), "remote")) {
            NodeProcess first = origin.leader();
            NodeProcess follower = origin.allBut(first).getFirst();
            Run.flexcache("set", "--data", follower.data(), "volumeName=changed")
                    .output();
            assertThat(Run.flexcache("status", "--data", follower.data(), "--json")
                            .output())
                    .contains(
                            "\"role\" : \"follower\"", "\"kind\" : \"origin\"", "\"leader\" : \"a\"", "\"freeBytes\"");
            assertThat(List.of(first.metric("flexcache_replica_leader"), follower.metric("flexcache_replica_leader")))
                    .containsExactly(1.0, 0.0);

            first.loseDisk();
            local.goesOn();
            remote.goesOn();
            assertThat(origin.await(_ -> true))
                    .returns(false, ReplicaStatus::redundant)
                    .returns(0, ReplicaStatus::spare);
            origin.start().handOverTo(first);
            local.goesOn();
            assertThat(first.admin().node().settings()).containsEntry("volumeName", "changed");

            first.stop();
            assertThat(first.log()).contains("Handing over");
            local.goesOn();
            remote.goesOn();

            origin.all().forEach(NodeProcess::close);
            origin.start();
            local.goesOn();
            remote.goesOn();
            local.stop();
            remote.stop();
            local.assertAllIsAt(cache.nfsAddress());
            remote.assertAllIsAt(origin.nfsAddress());

            origin.all().forEach(NodeProcess::terminate);
            origin.all().forEach(NodeProcess::stop);
            for (NodeProcess node : origin.all()) {
                assertThat(Run.flexcache("check", "--data", node.data(), "--encryption-key-file", key)
                                .output())
                        .contains("Checked 3 inodes", "problems: 0");
            }
        }
    }

    private static String peeringOf(Replicas origin) {
        return origin.all().stream()
                .map(node -> Addresses.format(node.peeringAddress()))
                .collect(Collectors.joining(","));
    }

    @Test
    @Tag("soak")
    void dirtyDataOutlivesTheDiskOfACachesLeader() {
        try (var origin = NodeProcess.origin(folder.resolve("origin")).start();
                var link = Link.to(origin.peeringAddress())) {
            String offer =
                    origin.admin().offer(new OfferRequest("edge", null, null)).text();
            try (var cache = new Replicas(
                                    folder,
                                    3,
                                    at -> NodeProcess.cache(at, origin)
                                            .offer(offer)
                                            .via(link)
                                            .flags("--writeback"))
                            .start();
                    var writer = new Writer(cache.nfsAddress(), "dirty")) {
                writer.goesOn();
                link.cut();
                writer.goesOn();
                NodeProcess first = cache.leader();
                assertThat(first.admin().cacheStatus().dirtyBytes()).isPositive();

                first.loseDisk();
                writer.goesOn();
                writer.stop();
                link.restore();
                cache.leader().admin().flush();

                cache.all().forEach(NodeProcess::close);
                writer.assertAllIsAt(origin.nfsAddress());
                assertThat(origin.admin().originStatus().caches()).hasSize(1);
            }
        }
    }

    @Test
    void aFollowerPassesOnWhereItsClientIs() {
        try (var origin = new Replicas(folder, 2, at -> NodeProcess.origin(at).host("127.0.0.9")).start()) {
            NodeProcess follower = origin.named("b");
            follower.admin().set(Map.of("allowedNetworks", "127.0.0.9/32"));
            assertThatThrownBy(() -> NfsClient.mount(follower.nfsAddress()).close())
                    .isInstanceOf(UncheckedIOException.class);
            assertThat(origin.leader().log()).contains("Refused an NFS connection from 127.0.0.1");

            follower.admin().set(Map.of("allowedNetworks", "127.0.0.1/32"));
            try (NfsClient client = NfsClient.mount(follower.nfsAddress())) {
                assertThat(client.list(client.root())).isEmpty();
            }
        }
    }
}
