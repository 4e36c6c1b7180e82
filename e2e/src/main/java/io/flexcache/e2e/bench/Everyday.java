package io.flexcache.e2e.bench;

import io.flexcache.e2e.kernel.Guest;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.ThreeSites;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** What everyday tools wait for the link, through the kernel's client with its default options. */
final class Everyday {
    private static final List<String> ON_THE_ORIGINS_TREE = List.of(
            "rm-rf", "chown-R", "chmod-R", "touch", "untar-over", "untar-root", "grep-r", "open-100", "git-commit");
    private static final int ROUNDS = 3;
    private static final String NEAR = "Seconds at 0 ms";
    private static final String FAR = "Seconds at " + Bench.HEADLINE_MILLIS + " ms";

    private final ThreeSites sites;
    private final Steps steps;
    private int folders;

    private Everyday(ThreeSites sites, Steps steps) {
        this.sites = sites;
        this.steps = steps;
    }

    static String measure(Path folder) throws IOException {
        try (var sites = ThreeSites.start(folder, Guest.HOST)) {
            var steps = new Steps(folder.resolve("guest"));
            Table table = new Everyday(sites, steps).run();
            steps.finish();
            return table.markdown();
        }
    }

    private Table run() throws IOException {
        round(new Table(""), NEAR, 0);
        var table = new Table("300 files");
        for (int round = 0; round < ROUNDS; round++) {
            round(table, NEAR, 0);
            round(table, FAR, Bench.HEADLINE_MILLIS);
        }
        for (String work : table.columns()) {
            double extra =
                    table.find(FAR, work).orElseThrow() - table.find(NEAR, work).orElseThrow();
            table.put("**Extra round trips**", work, extra * 1000 / Bench.HEADLINE_MILLIS);
        }
        return table;
    }

    private void round(Table table, String row, int millis) throws IOException {
        sites.links().forEach(link -> link.roundTrip(Duration.ofMillis(millis)).megabitsPerSecond(Bench.MEGABITS));
        for (String work : ON_THE_ORIGINS_TREE) {
            folders++;
            steps.time(
                    work.equals("git-commit") ? List.of("seed-quickly", "seed-git") : List.of("seed-quickly"),
                    table,
                    at(sites.origin(), row));
            steps.time(List.of(work), table, at(sites.writeBack(), row));
            Bench.awaitClean(sites.writeBack());
        }
        folders++;
        steps.time(List.of("seed"), table, at(sites.writeBack(), row));
        steps.time(List.of("ls-lR"), table, at(sites.writeAround(), row));
        folders++;
        steps.time(List.of("seed"), table, at(sites.writeBack(), row));
        steps.time(List.of("read-beside"), table, at(sites.writeAround(), row), at(sites.writeBack(), row));
        Bench.awaitClean(sites.writeBack());
    }

    private Steps.Place at(NodeProcess node, String row) {
        return new Steps.Place(node.nfsAddress(), "any", "work-" + folders, row);
    }
}
