package io.flexcache.e2e.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.nfs.Version3Locker;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Run;
import io.flexcache.nfs.nlm.LockResult;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Linux client's lockd, statd and tools against nodes that have portmappers. */
@Tag("kernel")
class Version3LocksTest {
    private static final Duration PATIENCE = Duration.ofMinutes(5);

    private static final String SERVICE = "198.51.100.7";
    private static final String LEASE = "--nfs-lease=10s";

    private static final String QUOTAS = """
            [{"user": 4242, "bytes": "8Ti", "files": 10}, {"group": 4343, "bytes": "1Mi"}]""";

    @TempDir
    Path folder;

    @Test
    void locksHoldAcrossSitesVersionsAndRestartsAndQuotasShowAtEachSite() throws IOException {
        // Port 111 can have only one node behind it, so each has an address of its own.
        String originHost = Guest.address(21);
        String cacheHost = Guest.address(22);
        try (var origin = withPortmapper(NodeProcess.origin(folder.resolve("origin")), originHost);
                var cache = withPortmapper(NodeProcess.cache(folder.resolve("cache"), origin), cacheHost)
                        .writeback()) {
            var guest = new Guest(folder, PATIENCE, "version3-locks", originHost, origin, cacheHost, cache);
            origin.start().admin().set(Map.of("quotas", QUOTAS));
            cache.start();
            await().atMost(PATIENCE).until(() -> cache.admin().cacheStatus().writebackActive());
            guest.meet("booted", () -> {});
            meetOnceBlocked(guest, "origin", origin);
            meetOnceBlocked(guest, "cache", cache);
            guest.awaitStep("restart");
            assertThat(List.of(count(origin, "NLM_CALLBACK", "ok"), count(cache, "NLM_CALLBACK", "ok")))
                    .containsOnly(1.0);
            guest.meet("restart", () -> restart(List.of(origin, cache)));

            String eachSite = "granted granted refused-9 refused-9 granted granted refused-9 refused-9 ";
            assertThat(guest.results())
                    .containsEntry("exports", "/vol (everyone)")
                    .containsEntry("origin", eachSite)
                    .containsEntry("cache", eachSite)
                    .containsEntry("ranges", "granted refused granted 8589934592 10")
                    .containsEntry("impatient", "gave-up-9")
                    .containsEntry("originWaiter", "from-cache4")
                    .containsEntry("cacheWaiter", "from-origin")
                    .containsEntry("originUser", "8 0 8589934592 0 1 0 10 0")
                    .containsEntry("cacheUser", "8 0 8589934592 0 1 0 10 0")
                    .containsEntry("originGroup", "8 0 1024 0 1 0 0 0")
                    .containsEntry("cacheGroup", "8 0 1024 0 1 0 0 0")
                    .containsEntry("afterRestart", "refused-9 refused-9 ")
                    .containsEntry("afterReboot", "granted granted ");
        }
    }

    @Test
    void behindAServiceQuotasShowAndLocksHoldOverARestart() throws IOException {
        try (var origin = NodeProcess.origin(folder.resolve("origin"))
                .host("0.0.0.0")
                .flags("--portmap=0.0.0.0:7111", "--mounted-as=" + SERVICE, LEASE)) {
            for (String protocol : List.of("tcp", "udp")) {
                forward(protocol, 111, 7111);
                forward(
                        protocol,
                        origin.nfsAddress().getPort(),
                        origin.nfsAddress().getPort());
            }
            var guest = new Guest(folder, PATIENCE, "version3-service", SERVICE);
            origin.start().admin().set(Map.of("quotas", QUOTAS));
            guest.meet("booted", () -> {});
            guest.meet("restart", () -> restart(List.of(origin)));

            assertThat(guest.results())
                    .containsEntry("exports", "/vol (everyone)")
                    .containsEntry("holderUser", "8 0 8589934592 0 1 0 10 0")
                    .containsEntry("held", "refused-9 ")
                    .containsEntry("afterRestart", "refused-9 ")
                    .containsEntry("afterReboot", "granted ");
        }
    }

    /** As kube-proxy does for a Service's port. */
    private static void forward(String protocol, int port, int toPort) {
        String command = "iptables -t nat -A PREROUTING -d %s -p %s --dport %d -j DNAT --to-destination %s:%d"
                .formatted(SERVICE, protocol, port, Guest.HOST, toPort);
        Run.of(new ProcessBuilder(command.split(" ")), "").output();
    }

    private static NodeProcess withPortmapper(NodeProcess node, String host) {
        return node.host(host).flags("--portmap", host + ":111", LEASE);
    }

    /** Returns after grace, which the guest would notice only at its next try, seconds later. */
    private static void restart(List<NodeProcess> nodes) {
        FileHandle file;
        try (var client = NfsClient.mount(nodes.getFirst().nfsAddress())) {
            file = client.create(client.root(), "probe");
        }
        nodes.forEach(NodeProcess::kill);
        nodes.forEach(NodeProcess::launch);
        for (NodeProcess node : nodes) {
            try (var probe = new Version3Locker(node.awaitServing().nfsAddress(), file)) {
                await().atMost(PATIENCE).until(() -> probe.test() == LockResult.GRANTED);
            }
        }
    }

    /** Lets the holder go on only once the waiter has been told to wait, so that nothing but a callback wakes it. */
    private static void meetOnceBlocked(Guest guest, String site, NodeProcess node) throws IOException {
        guest.awaitStep(site + "-held");
        double refusals = count(node, "NLM_LOCK", "error");
        guest.meet(site + "-held", () -> {});
        guest.meet(
                site + "-waits",
                () -> await().atMost(PATIENCE).until(() -> count(node, "NLM_LOCK", "error") > refusals));
    }

    private static double count(NodeProcess node, String operation, String outcome) {
        return node.metric("flexcache_nfs_operations_seconds_count{operation=\"%s\",outcome=\"%s\"}"
                .formatted(operation, outcome));
    }
}
