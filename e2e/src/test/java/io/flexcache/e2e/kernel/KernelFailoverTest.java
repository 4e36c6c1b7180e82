package io.flexcache.e2e.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.OfferRequest;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Replicas;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.SmbUser;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Linux client writes under a lock while its node's leader changes. */
@Tag("kernel")
class KernelFailoverTest {
    private static final Duration PATIENCE = Duration.ofMinutes(5);

    @TempDir
    Path folder;

    @Test
    void aVersion4ClientOfACacheKeepsItsLockAndSeesNoError() throws IOException {
        try (var origin =
                NodeProcess.origin(folder.resolve("origin")).host(Guest.HOST).start()) {
            String offer =
                    origin.admin().offer(new OfferRequest("edge", null, null)).text();
            try (var cache = new Replicas(
                            folder,
                            3,
                            at -> NodeProcess.cache(at, origin).offer(offer).flags("--writeback"));
                    Link service = cache.balancer(Guest.HOST, NodeProcess::nfsAddress)) {
                strike(
                        cache,
                        new Guest(
                                folder,
                                PATIENCE,
                                "failover",
                                Guest.HOST,
                                service.address().getPort(),
                                origin,
                                "4.1",
                                "kill",
                                "stop"));
            }
        }
    }

    /** Its portmapper's and lock manager's traffic is relayed too, and so is SMB. */
    @Test
    void aVersion3ClientOfAFollowerKeepsItsLockAndSeesNoError() throws IOException {
        List<String> hosts = List.of(Guest.address(31), Guest.address(32), Guest.address(33));
        Iterator<String> next = hosts.iterator();
        try (var origin = new Replicas(folder, 3, at -> {
            String host = next.next();
            return NodeProcess.origin(at)
                    .host(host)
                    .nfsPort(2049)
                    .smb()
                    .flags("--portmap", host + ":111", "--mounted-as", hosts.getLast(), "--nfs-lease=10s");
        })) {
            var guest = new Guest(folder, PATIENCE, "failover", hosts.getLast(), 2049, 2049, "3", "kill");
            origin.start();
            guest.meet("booted", () -> {});
            guest.meet("kill", () -> {
                origin.named("a").kill();
                origin.awaitInStep(2);
            });
            assertThat(guest.results()).containsEntry("kill-lock", "refused-9 ").containsEntry("released", "granted ");

            SmbUser.add(origin.leader());
            InetSocketAddress smb = origin.named(origin.nameOf(origin.leader()).equals("b") ? "c" : "b")
                    .smbAddress();
            var list = new ProcessBuilder(
                    "smbclient",
                    "//" + smb.getHostString() + "/vol",
                    "-p",
                    String.valueOf(smb.getPort()),
                    "-U",
                    SmbUser.NAME + "%" + SmbUser.PASSWORD,
                    "-c",
                    "ls");
            assertThat(Run.of(list, "").output()).contains("locked-3");
        }
    }

    private static void strike(Replicas group, Guest guest) throws IOException {
        group.start();
        guest.meet("booted", () -> {});
        guest.meet("kill", () -> {
            group.leader().loseDisk();
            group.start();
        });
        guest.meet("stop", () -> {
            group.leader().stop();
            group.awaitInStep(2);
        });
        assertThat(guest.results())
                .containsEntry("kill-lock", "refused-9 ")
                .containsEntry("stop-lock", "refused-9 ")
                .containsEntry("released", "granted ");
    }
}
