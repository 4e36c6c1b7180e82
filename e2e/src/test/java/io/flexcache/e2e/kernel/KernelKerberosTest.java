package io.flexcache.e2e.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.admin.api.IdentityStatus;
import io.flexcache.e2e.node.NodeProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Linux client and MIT's KDC against an origin and a write-back cache. */
@Tag("kernel")
class KernelKerberosTest {
    private static final Duration PATIENCE = Duration.ofMinutes(10);

    private Realm realm;
    private NodeProcess origin;
    private NodeProcess cache;

    @TempDir
    Path folder;

    @BeforeEach
    void start() throws IOException {
        realm = new Realm(folder.resolve("realm"), List.of());
        // The group crew is the fortieth of each.
        String groups = IntStream.rangeClosed(501, 540).boxed().toList().toString();
        Path users = Files.writeString(folder.resolve("users.yaml"), """
                users: [{name: ann, uid: 1001, gid: 1100, groups: %1$s}, {name: bob, uid: 1002, gid: 1200, groups: %1$s}]
                groups: [{name: film, gid: 1100}, {name: crew, gid: 540}]
                """.formatted(groups));
        origin = inRealm(NodeProcess.origin(folder.resolve("origin")), "origin", 31)
                .flags("--users-file", users.toString(), "--identity-domain", Realm.DOMAIN)
                .start();
        cache = inRealm(NodeProcess.cache(folder.resolve("cache"), origin), "cache", 32)
                .writeback()
                .start();
        await().atMost(PATIENCE).until(() -> cache.admin().identity().status().users() == 2);
    }

    private NodeProcess inRealm(NodeProcess node, String name, int last) throws IOException {
        String host = Guest.address(last);
        return node.host(host).flags("--keytab", realm.server(name, host).toString(), "--portmap", host + ":111");
    }

    @AfterEach
    void stop() {
        cache.close();
        origin.close();
        realm.close();
    }

    @Test
    void rightsAndLocksHoldAtBothSitesUnderEveryFlavorAndVersionAndAnExportCanRequireOne() throws IOException {
        var guest = new Guest(folder, PATIENCE, "kerberos", realm.folder(), origin, cache);
        guest.meet("require", () -> cache.admin().set(Map.of("security", "krb5p")));
        Map<String, String> results = guest.results();

        for (String flavor : List.of("krb5", "krb5i", "krb5p")) {
            for (String version : List.of("3", "4.0", "4.1", "4.2")) {
                // Version 3 has only numbers. Version 4 names ann, whom the client knows by another number.
                String expected =
                        (version.equals("3") ? "1001" : "2001") + ":540,last,Permission denied,Operation not permitted,"
                                + "Permission denied,".repeat(3) + "refused-9,granted,";
                assertThat(results)
                        .containsEntry("%s-%s-origin".formatted(flavor, version), expected)
                        .containsEntry("%s-%s-cache".formatted(flavor, version), expected);
            }
        }
        assertThat(results)
                .extractingByKeys("required-3", "required-4.0", "required-4.2")
                .containsOnly("refused,refused,sec=krb5p,");
        assertThat(origin.log())
                .contains("The principal \"eve@FLEX.TEST\" at 192.0.2.10 is no user of the identity map");
    }

    @Test
    void workGoesOnThroughReplaysARestartAndExpiredContextsButNotWhenAlteredOrWithABadTicketOrClock()
            throws IOException {
        List<Double> tampered = new ArrayList<>();
        try (var relay = new Tamperer(cache.nfsAddress())) {
            var guest = new Guest(folder, PATIENCE, "kerberos-trouble", realm.folder(), origin, cache, relay.port());
            guest.meet("restart", () -> {
                tampered.addAll(List.of(refused(cache, "altered"), refused(cache, "replayed")));
                cache.killAndRestart();
            });
            guest.meet("expire", () -> origin.admin().set(Map.of("kerberosContextLifetime", "2s")));
            guest.meet(
                    "skewed",
                    () -> assertThat(origin.admin().identity().status().parts())
                            .extracting(IdentityStatus.Part::reason)
                            .contains("ClockSkew"));

            assertThat(guest.results())
                    .containsEntry("withTicket", "here,")
                    .containsEntry("tampered-krb5i", "Input/output error,0,same,")
                    .containsEntry("tampered-krb5p", "Input/output error,0,same,")
                    .containsEntry("restarted", "refused-9,before,after,")
                    .containsEntry("renewed", "here,here,")
                    .containsEntry("ticketExpired", "Key has expired,")
                    .containsEntry("skewed", "Permission denied,");
        }
        assertThat(tampered).containsExactly(2.0, 2.0);
        assertThat(List.of(refused(cache, "unknown_context"), refused(origin, "expired_context")))
                .allMatch(count -> count > 0);
        assertThat(origin.log()).contains("Refused a Kerberos ticket from 192.0.2.10: the clocks");
    }

    private static double refused(NodeProcess node, String reason) {
        return node.metric("flexcache_kerberos_refused_calls_total{reason=\"%s\"}".formatted(reason));
    }
}
