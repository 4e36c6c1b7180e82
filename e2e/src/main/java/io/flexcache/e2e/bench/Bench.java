package io.flexcache.e2e.bench;

import io.flexcache.e2e.bench.Steps.Place;
import io.flexcache.e2e.kernel.Guest;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Child;
import io.flexcache.e2e.node.ThreeSites;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Arguments: an empty folder on a real disk, then the round trips to measure at, in milliseconds. */
public final class Bench {
    private static final List<String> WRITES = List.of("serial-write", "bulk-write", "fsync-log", "untar");
    private static final List<String> READS = List.of("bulk-read", "tree-read");
    private static final List<String> FILE_SIZES = List.of("1-MiB", "4-MiB", "16-MiB", "64-MiB");
    private static final InetSocketAddress GANESHA = new InetSocketAddress(Guest.HOST, 2049);
    private static final int MEGABITS = 200;
    private static final int HEADLINE_MILLIS = 64;
    private static final String BEGIN = "<!-- make bench writes from here -->\n";
    private static final String END = "<!-- to here -->\n";

    private final ThreeSites sites;
    private final Link toGanesha;
    private final Steps steps;

    private Bench(ThreeSites sites, Link toGanesha, Steps steps) {
        this.sites = sites;
        this.toGanesha = toGanesha;
        this.steps = steps;
    }

    public static void main(String[] arguments) throws IOException {
        Path folder = Path.of(arguments[0]).toAbsolutePath();
        List<Integer> roundTrips =
                Stream.of(arguments).skip(1).map(Integer::valueOf).toList();
        Path exported = Files.createDirectories(folder.resolve("ganesha"));
        var ganesha = new Child(
                new ProcessBuilder(Checkout.file("e2e/kernel/ganesha").toString(), exported.toString()),
                folder.resolve("ganesha.log"));
        try (var sites = ThreeSites.start(folder, Guest.HOST);
                var toGanesha = new Link(new InetSocketAddress(Guest.HOST, 0), () -> Optional.of(GANESHA))) {
            if (ganesha.exitStatus().isPresent()) {
                throw new IllegalStateException(
                        "NFS-Ganesha did not start; install nfs-ganesha, nfs-ganesha-vfs and rpcbind:\n"
                                + ganesha.output());
            }
            new Bench(sites, toGanesha, new Steps(folder.resolve("guest"))).run(roundTrips);
        } finally {
            ganesha.stop();
        }
    }

    private void run(List<Integer> roundTrips) throws IOException {
        round("warm-up", new Table());
        var tables = new LinkedHashMap<Integer, Table>();
        for (int millis : roundTrips) {
            lengthenLinks(millis);
            round(millis + "ms", tables.computeIfAbsent(millis, _ -> new Table()));
        }
        lengthenLinks(HEADLINE_MILLIS);
        var bySize = new Table();
        steps.time(
                new Place(sites.writeAround().nfsAddress(), "3", "sizes-around"), FILE_SIZES, bySize, "write-around");
        steps.time(new Place(sites.writeBack().nfsAddress(), "3", "sizes-back"), FILE_SIZES, bySize, "write-back");
        steps.finish();

        var text = new StringBuilder();
        for (var table : tables.entrySet()) {
            text.append(section(
                    "NFSv4.1 at " + table.getKey() + " ms and " + MEGABITS + " Mbit/s",
                    "bench-" + table.getKey() + "ms.svg",
                    table.getValue()));
        }
        text.append(section(
                "One NFSv3 writer, synchronous 256 KiB writes at " + HEADLINE_MILLIS + " ms, by file size",
                "bench-sizes.svg",
                bySize));
        System.out.print(text);
        replaceFigures(Checkout.file("docs/performance.md"), text.toString());
    }

    private void lengthenLinks(int millis) {
        Stream.concat(sites.links().stream(), Stream.of(toGanesha))
                .forEach(link -> link.roundTrip(Duration.ofMillis(millis)).megabitsPerSecond(MEGABITS));
    }

    private void round(String name, Table table) throws IOException {
        steps.tidy(writeAndRead(GANESHA, name + "-near", table, "Ganesha, no link"));
        steps.tidy(writeAndRead(toGanesha.address(), name + "-far", table, "Ganesha across the link"));
        steps.tidy(writeAndRead(sites.writeAround().nfsAddress(), name + "-around", table, "write-around"));
        Place back = writeAndRead(sites.writeBack().nfsAddress(), name + "-back", table, "write-back");
        sites.writeBack().admin().flush();
        steps.time(
                new Place(sites.writeAround().nfsAddress(), back.version(), back.folder()),
                READS,
                table,
                "cold, at another cache");
        steps.tidy(back);
    }

    private Place writeAndRead(InetSocketAddress server, String folder, Table table, String row) throws IOException {
        var place = new Place(server, "4.1", folder);
        steps.time(place, WRITES, table, row);
        steps.time(place, READS, table, row);
        return place;
    }

    private static String section(String title, String plot, Table table) throws IOException {
        Files.writeString(Checkout.file("docs/" + plot), table.svg(title));
        return "### " + title + "\n\n" + table.markdown() + "\n![" + title + "](" + plot + ")\n\n";
    }

    private static void replaceFigures(Path page, String figures) throws IOException {
        String old = Files.exists(page) ? Files.readString(page) : "# Performance\n";
        String marked = old.contains(BEGIN) && old.contains(END) ? old : old + "\n" + BEGIN + END;
        Files.writeString(
                page,
                marked.substring(0, marked.indexOf(BEGIN)) + BEGIN + "\n" + figures
                        + marked.substring(marked.indexOf(END)));
    }
}
