package io.flexcache.e2e.bench;

import io.flexcache.e2e.kernel.Guest;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.node.ThreeSites;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The six workloads through the kernel's client, at NFS-Ganesha and at caches in both modes. */
final class Workloads {
    private static final List<String> WRITES = List.of("serial-write", "bulk-write", "fsync-log", "untar");
    private static final List<String> READS = List.of("bulk-read", "tree-read");
    private static final List<String> FILE_SIZES = List.of("1-MiB", "4-MiB", "16-MiB", "64-MiB");
    private static final String NEAR = "Ganesha, no link";
    private static final String FAR = "Ganesha across the link";
    private static final String AROUND = "write-around";
    private static final String BACK = "write-back";
    private static final String COLD = "cold, at another cache";

    /** Times of about a second scatter, so they are taken in alternating rounds. */
    private static final int HEADLINE_ROUNDS = 7;

    private static final int ROUNDS = 3;

    /** For each file, its creation and three SETATTRs. */
    private static final int OMITTED_SYNCS = 4 * 300;

    private final Path folder;
    private final ThreeSites sites;
    private final Link toGanesha;
    private final Steps steps;
    private int folders;

    private Workloads(Path folder, ThreeSites sites, Link toGanesha, Steps steps) {
        this.folder = folder;
        this.sites = sites;
        this.toGanesha = toGanesha;
        this.steps = steps;
    }

    /** What to measure, once the servers and the client are up. */
    interface Plan {
        String figures(Workloads workloads) throws IOException;
    }

    static String measure(Path folder, Plan plan) throws IOException {
        try (var _ = new Ganesha(folder);
                var sites = ThreeSites.start(folder, Guest.HOST);
                var toGanesha = new Link(new InetSocketAddress(Guest.HOST, 0), () -> Optional.of(Ganesha.ADDRESS))) {
            var steps = new Steps(folder.resolve("guest"));
            String figures = plan.figures(new Workloads(folder, sites, toGanesha, steps));
            steps.finish();
            return figures;
        }
    }

    /** Each workload starts with nothing dirty, on nodes that have done one round. */
    String alone() throws IOException {
        lengthenLinks(Bench.HEADLINE_MILLIS);
        var table = new Table("Seconds");
        aloneRound(new Table(""));
        for (int round = 0; round < HEADLINE_ROUNDS; round++) {
            aloneRound(table);
        }
        table.ratio("**ratio**", BACK, NEAR);
        table.put("the syncs that Ganesha omits", "untar", OMITTED_SYNCS * Bench.secondsPerSync(folder));
        return table.markdown();
    }

    private void aloneRound(Table table) throws IOException {
        steps.tidy(writeAndRead(table, place(Ganesha.ADDRESS, "4.1", NEAR)));
        Steps.Place back = place(sites.writeBack().nfsAddress(), "4.1", BACK);
        for (String workload : WRITES) {
            steps.time(List.of(workload), table, back);
            Bench.awaitClean(sites.writeBack());
        }
        steps.time(READS, table, back);
        steps.tidy(back);
    }

    /** Without {@code whole} it leaves out what waits on the link at every call. */
    String run(List<Integer> roundTrips, boolean whole) throws IOException {
        near(new Table(""), true);
        far(new Table(""), false);
        var tables = new LinkedHashMap<Integer, Table>();
        for (int millis : roundTrips) {
            var table = new Table("Seconds at " + millis + " ms", NEAR, FAR, AROUND, BACK, COLD);
            tables.put(millis, table);
            lengthenLinks(millis);
            for (int round = millis == Bench.HEADLINE_MILLIS ? HEADLINE_ROUNDS : ROUNDS; round > 0; round--) {
                near(table, round == 1);
            }
        }
        var text = new StringBuilder();
        String bySize = whole ? bySize() : "";
        for (var entry : tables.entrySet()) {
            Table table = entry.getValue();
            // On a longer link these rows take a quarter of an hour, and only multiply the calls by the round trip.
            if (whole && entry.getKey() <= Bench.HEADLINE_MILLIS) {
                lengthenLinks(entry.getKey());
                far(table, entry.getKey() == Bench.HEADLINE_MILLIS);
            }
            table.ratio("**write-back ÷ Ganesha, no link**", BACK, NEAR);
            table.ratio("**write-around ÷ Ganesha across the link**", AROUND, FAR);
            table.put(
                    "**cold, % of the link**",
                    "bulk-read",
                    Bench.shareOfLink(
                            Steps.BULK_BYTES, table.find(COLD, "bulk-read").orElseThrow()));
            text.append(table.markdown()).append('\n');
            if (whole && entry.getKey() == Bench.HEADLINE_MILLIS) {
                text.append(Plot.draw(
                                "bench-workloads.svg",
                                "NFSv4.1 at 64 ms and 200 Mbit/s; shorter is better",
                                table,
                                NEAR,
                                FAR,
                                AROUND,
                                BACK))
                        .append('\n');
            }
        }
        return text + bySize;
    }

    private void lengthenLinks(int millis) {
        System.out.println("At " + millis + " ms");
        Stream.concat(sites.links().stream(), Stream.of(toGanesha))
                .forEach(link -> link.roundTrip(Duration.ofMillis(millis)).megabitsPerSecond(Bench.MEGABITS));
    }

    private Steps.Place place(InetSocketAddress server, String version, String row) {
        return new Steps.Place(server, version, row.replaceAll("\\W+", "-") + "-" + ++folders, row);
    }

    /** Ganesha runs on an idle machine. The cache runs while it flushes, and the cold reader must recall from it. */
    private void near(Table table, boolean coldToo) throws IOException {
        steps.tidy(writeAndRead(table, place(Ganesha.ADDRESS, "4.1", NEAR)));
        Steps.Place back = place(sites.writeBack().nfsAddress(), "4.1", BACK);
        writeAndRead(table, back);
        Bench.awaitClean(sites.writeBack());
        if (coldToo) {
            steps.time(
                    READS,
                    table,
                    new Steps.Place(sites.writeAround().nfsAddress(), back.version(), back.folder(), COLD));
        }
        steps.tidy(back);
        Bench.awaitClean(sites.writeBack());
    }

    /** On long links both mostly wait, each on a link of its own, so they can run side by side. */
    private void far(Table table, boolean sideBySide) throws IOException {
        Steps.Place ganesha = place(toGanesha.address(), "4.1", FAR);
        Steps.Place around = place(sites.writeAround().nfsAddress(), "4.1", AROUND);
        if (sideBySide) {
            writeAndRead(table, ganesha, around);
        } else {
            writeAndRead(table, ganesha);
            writeAndRead(table, around);
        }
        steps.tidy(ganesha, around);
    }

    private Steps.Place[] writeAndRead(Table table, Steps.Place... places) throws IOException {
        steps.time(WRITES, table, places);
        steps.time(READS, table, places);
        return places;
    }

    private String bySize() throws IOException {
        lengthenLinks(Bench.HEADLINE_MILLIS);
        var table = new Table("Seconds, by the file's size");
        steps.time(FILE_SIZES, table, place(sites.writeAround().nfsAddress(), "3", AROUND));
        steps.time(FILE_SIZES, table, place(sites.writeBack().nfsAddress(), "3", BACK));
        Bench.awaitClean(sites.writeBack());
        table.ratio("**write-around ÷ write-back**", AROUND, BACK);
        String title = "One NFSv3 writer, synchronous 256 KiB writes at 64 ms";
        return "### " + title + "\n\n" + table.markdown() + "\n"
                + Plot.draw("bench-sizes.svg", title, table, AROUND, BACK);
    }
}
