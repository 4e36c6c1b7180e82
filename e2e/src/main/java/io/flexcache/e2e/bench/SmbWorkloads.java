package io.flexcache.e2e.bench;

import io.flexcache.e2e.kernel.Guest;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.SmbUser;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** The six workloads through the kernel's cifs client, at Samba and at a write-back cache far from its origin. */
final class SmbWorkloads {
    private static final List<String> WRITES = List.of("serial-write", "bulk-write", "fsync-log", "untar");
    private static final List<String> READS = List.of("bulk-read", "tree-read");
    private static final List<String> PROTECTIONS = List.of("sign", "seal");
    private static final String SAMBA = "Samba";
    private static final String CACHE = "cache";
    private static final String IN_A_ROW = "cache, in a row";
    private static final int ROUNDS = 9;

    /** A round makes 300 files, and Java compiles a method fully after some 5,000 calls. */
    private static final int WARMING_ROUNDS = 10;

    private static final List<String> SMALL = List.of("fsync-log", "untar", "tree-read");

    private final Steps steps;
    private final NodeProcess cache;
    private int folders;

    private SmbWorkloads(Steps steps, NodeProcess cache) {
        this.steps = steps;
        this.cache = cache;
    }

    static String measure(Path folder) throws IOException {
        try (var _ = new Samba(folder);
                NodeProcess origin = NodeProcess.origin(folder.resolve("origin"))
                        .size("16Gi")
                        .start();
                Link link = Link.to(origin.peeringAddress());
                NodeProcess cache = NodeProcess.cache(folder.resolve("cache"), origin)
                        .host(Guest.HOST)
                        .via(link)
                        .size("8Gi")
                        .smb()
                        .writeback()
                        .start()) {
            SmbUser.add(origin, cache);
            link.roundTrip(Duration.ofMillis(Bench.HEADLINE_MILLIS)).megabitsPerSecond(Bench.MEGABITS);
            var steps = new Steps(folder.resolve("guest"));
            String figures = new SmbWorkloads(steps, cache).run();
            steps.finish();
            return figures;
        }
    }

    private String run() throws IOException {
        var fresh = new Table("");
        var warm = new Table("Seconds");
        round(fresh);
        for (int round = 0; round < WARMING_ROUNDS; round++) {
            for (String protection : PROTECTIONS) {
                steps.time(SMALL, new Table(""), place(CACHE, cache.smbAddress(), protection));
            }
        }
        Bench.awaitClean(cache);
        for (int round = 0; round < ROUNDS; round++) {
            round(warm);
            timeInARow(place(IN_A_ROW, cache.smbAddress(), "sign"), warm);
        }
        for (String protection : PROTECTIONS) {
            warm.ratioByRound("**" + row(protection, "ratio") + "**", row(protection, CACHE), row(protection, SAMBA));
        }
        warm.ratioByRound(row("sign", "ratio in a row"), row("sign", IN_A_ROW), row("sign", SAMBA));
        for (String column : fresh.columns()) {
            warm.put(
                    row("sign", "ratio in the first round"),
                    column,
                    fresh.find(row("sign", CACHE), column).orElseThrow()
                            / fresh.find(row("sign", SAMBA), column).orElseThrow());
        }
        return warm.markdown();
    }

    private void round(Table table) throws IOException {
        for (String protection : PROTECTIONS) {
            timeEach(place(SAMBA, Samba.ADDRESS, protection), table);
            timeEach(place(CACHE, cache.smbAddress(), protection), table);
        }
    }

    private Steps.Place place(String server, InetSocketAddress address, String protection) {
        return new Steps.Place(
                address,
                "smb,vers=3.1.1," + protection,
                server.replaceAll("\\W+", "-") + "-" + protection + "-" + ++folders,
                row(protection, server));
    }

    private static String row(String protection, String what) {
        return protection + ", " + what;
    }

    /** Each starts on a quiet machine, once the cache has flushed what the last one wrote. */
    private void timeEach(Steps.Place place, Table table) throws IOException {
        for (String workload : Stream.concat(WRITES.stream(), READS.stream()).toList()) {
            steps.time(List.of(workload), table, place);
            Bench.awaitClean(cache);
        }
        steps.tidy(place);
    }

    /** The later ones share the cores and the disk with the flush of the first two, and with the origin that takes it. */
    private void timeInARow(Steps.Place place, Table table) throws IOException {
        steps.time(WRITES, table, place);
        steps.time(READS, table, place);
        Bench.awaitClean(cache);
        steps.tidy(place);
    }
}
