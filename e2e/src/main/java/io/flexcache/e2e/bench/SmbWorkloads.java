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

/** The six workloads through the kernel's cifs client, at Samba and at a write-back cache far from its origin. */
final class SmbWorkloads {
    private static final List<String> WRITES = List.of("serial-write", "bulk-write", "fsync-log", "untar");
    private static final List<String> READS = List.of("bulk-read", "tree-read");
    private static final List<String> PROTECTIONS = List.of("sign", "seal");
    private static final String SAMBA = "Samba";
    private static final String CACHE = "cache";
    private static final int ROUNDS = 7;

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
            link.roundTrip(Duration.ofMillis(Bench.HEADLINE_MILLIS));
            var steps = new Steps(folder.resolve("guest"));
            String figures = new SmbWorkloads(steps, cache).run();
            steps.finish();
            return figures;
        }
    }

    private String run() throws IOException {
        var fresh = new Table("");
        var warm = new Table("Seconds");
        for (int round = 0; round <= ROUNDS; round++) {
            for (String protection : PROTECTIONS) {
                time(SAMBA, Samba.ADDRESS, protection, round == 0 ? fresh : warm);
                time(CACHE, cache.smbAddress(), protection, round == 0 ? fresh : warm);
            }
        }
        for (String protection : PROTECTIONS) {
            warm.ratioByRound("**" + row(protection, "ratio") + "**", row(protection, CACHE), row(protection, SAMBA));
        }
        for (String column : fresh.columns()) {
            warm.put(
                    row("sign", "ratio in the first round"),
                    column,
                    fresh.find(row("sign", CACHE), column).orElseThrow()
                            / fresh.find(row("sign", SAMBA), column).orElseThrow());
        }
        return warm.markdown();
    }

    private static String row(String protection, String what) {
        return protection + ", " + what;
    }

    /** The workloads run in a row, while the cache flushes. The next server starts once it has finished. */
    private void time(String server, InetSocketAddress address, String protection, Table table) throws IOException {
        var place = new Steps.Place(
                address,
                "smb,vers=3.1.1," + protection,
                server + "-" + protection + "-" + ++folders,
                row(protection, server));
        steps.time(WRITES, table, place);
        steps.time(READS, table, place);
        Bench.awaitClean(cache);
        steps.tidy(place);
    }
}
