package io.flexcache.e2e.bench;

import io.flexcache.e2e.kernel.Guest;
import io.flexcache.e2e.kernel.Realm;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.node.NodeProcess;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The kernel's client under each security flavour, at NFS-Ganesha, an origin and a write-back cache. */
final class Flavors {
    private static final List<String> FLAVORS = List.of("sys", "krb5", "krb5i", "krb5p");
    private static final List<String> WORKLOADS = List.of("bulk-write", "fsync-log", "untar", "bulk-read", "tree-read");
    private static final String GANESHA = "Ganesha";
    private static final String CPU = "server's CPU";
    private static final int ROUNDS = 3;

    private record Server(String name, InetSocketAddress address, long pid, Runnable settle) {}

    private final Steps steps;
    private int folders;

    private Flavors(Steps steps) {
        this.steps = steps;
    }

    static String measure(Path folder) throws IOException {
        Path users = Files.writeString(
                folder.resolve("users.yaml"),
                "users: [{name: root, uid: 0, gid: 0, principals: [nfs/client.%s@%s]}]"
                        .formatted(Realm.DOMAIN, Realm.NAME));
        try (var realm = new Realm(folder.resolve("realm"), List.of())) {
            String keytab = realm.server("server", Guest.HOST).toString();
            try (var ganesha = new Ganesha(folder, Map.of("KEYTAB", keytab, "KRB5_CONFIG", realm.configuration()));
                    NodeProcess origin = NodeProcess.origin(folder.resolve("origin"))
                            .host(Guest.HOST)
                            .size("16Gi")
                            .flags("--keytab", keytab, "--users-file", users.toString())
                            .start();
                    Link link = Link.to(origin.peeringAddress());
                    NodeProcess cache = NodeProcess.cache(folder.resolve("cache"), origin)
                            .host(Guest.HOST)
                            .via(link)
                            .size("8Gi")
                            .flags("--keytab", keytab)
                            .writeback()
                            .start()) {
                link.roundTrip(Duration.ofMillis(Bench.HEADLINE_MILLIS));
                var steps = new Steps(folder.resolve("guest"), realm.folder());
                String figures = new Flavors(steps)
                        .run(List.of(
                                new Server(GANESHA, Ganesha.ADDRESS, ganesha.pid(), () -> {}),
                                new Server("origin", origin.nfsAddress(), origin.pid(), () -> {}),
                                new Server("cache", cache.nfsAddress(), cache.pid(), () -> Bench.awaitClean(cache))));
                steps.finish();
                return figures;
            }
        }
    }

    private String run(List<Server> servers) throws IOException {
        var fresh = new Table("");
        var warm = new Table("");
        for (int round = 0; round <= ROUNDS; round++) {
            for (String flavor : FLAVORS) {
                for (Server server : servers) {
                    time(server, flavor, round == 0 ? fresh : warm);
                }
            }
        }
        var shown = new Table("Seconds, and times ÷ Ganesha's");
        for (String flavor : FLAVORS) {
            for (String column : warm.columns()) {
                double peer = warm.find(row(flavor, GANESHA), column).orElseThrow();
                shown.put(row(flavor, "Ganesha's seconds"), column, peer);
                for (Server server : servers.subList(1, servers.size())) {
                    String row = row(flavor, server.name());
                    shown.put("**" + row + "**", column, warm.find(row, column).orElseThrow() / peer);
                }
                String origin = row(flavor, "origin");
                shown.put(
                        origin + ", first round",
                        column,
                        fresh.find(origin, column).orElseThrow()
                                / fresh.find(row(flavor, GANESHA), column).orElseThrow());
            }
        }
        return shown.markdown();
    }

    private static String row(String flavor, String server) {
        return flavor + ", " + server;
    }

    /** Each workload starts with nothing dirty. */
    private void time(Server server, String flavor, Table table) throws IOException {
        String row = row(flavor, server.name());
        var place = new Steps.Place(
                server.address(), "4.1,sec=" + flavor, flavor + "-" + server.name() + "-" + ++folders, row);
        Duration before = cpu(server);
        for (String workload : WORKLOADS) {
            steps.time(List.of(workload), table, place);
            server.settle().run();
        }
        table.put(row, CPU, cpu(server).minus(before).toMillis() / 1e3);
        steps.tidy(place);
    }

    private static Duration cpu(Server server) {
        return ProcessHandle.of(server.pid())
                .orElseThrow()
                .info()
                .totalCpuDuration()
                .orElseThrow();
    }
}
