package io.flexcache.e2e.bench;

import static java.util.Objects.requireNonNull;

import io.flexcache.e2e.kernel.Guest;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The servers' own ceiling, which a guest kernel hides: a load from user space, beside NFS-Ganesha. */
final class Load {
    private static final List<String> PHASES = List.of("write", "read", "read-4k", "getattr", "sync-4k", "create");
    private static final List<Integer> CLIENTS = List.of(1, 8, 64);
    private static final int ROUNDS = 3;

    /** Fresh nodes, and CPU time, are shown for this many clients. */
    private static final int SOME_CLIENTS = 8;

    private static final String GANESHA = "Ganesha";
    private static final String ORIGIN = "origin";
    private static final String IDLE = "cache, idle";
    private static final String FLUSHING = "cache, flushing";
    private static final String FRESH_ORIGIN = "origin, just started";
    private static final String FRESH_CACHE = "cache, idle, just started";

    private final Path folder;
    private final Path program;
    private final Ganesha ganesha;
    private final String name;
    private final Map<Integer, Table> rates = new LinkedHashMap<>();
    private final Table cpu = new Table(
            "Server's CPU, µs for each MiB or operation, " + SOME_CLIENTS + " clients",
            GANESHA,
            ORIGIN,
            IDLE,
            FLUSHING);
    private int passes;

    private Load(Path folder, Path program, Ganesha ganesha, String name) {
        this.folder = folder;
        this.program = program;
        this.name = name;
        this.ganesha = ganesha;
        CLIENTS.forEach(clients -> rates.put(clients, new Table("", GANESHA, ORIGIN, IDLE, FLUSHING)));
    }

    static String measure(Path folder) throws IOException {
        try (var ganesha = new Ganesha(folder)) {
            return new Load(folder, LoadClient.compile(folder), ganesha, "load").run();
        }
    }

    private String run() throws IOException {
        var memory = new Table("Peak resident memory");
        try (NodeProcess origin = origin("origin");
                NodeProcess cache = cache("cache", origin)) {
            warmUp(origin, cache);
            for (int round = 0; round < ROUNDS; round++) {
                for (int clients : CLIENTS) {
                    round(origin, cache, clients);
                }
            }
            memory.put("MiB", GANESHA, Bench.peakMebibytes(ganesha.pid()));
            memory.put("MiB", ORIGIN, Bench.peakMebibytes(origin.pid()));
            memory.put("MiB", "cache", Bench.peakMebibytes(cache.pid()));
        }
        for (int round = 0; round < ROUNDS; round++) {
            try (NodeProcess origin = origin("origin-" + round)) {
                pass(FRESH_ORIGIN, url(origin), origin.pid(), SOME_CLIENTS, () -> {});
                try (NodeProcess cache = cache("cache-" + round, origin)) {
                    idlePass(FRESH_CACHE, cache, SOME_CLIENTS);
                }
            }
        }
        return ratios().markdown() + "\n" + cpu.markdown() + "\n" + memory.markdown();
    }

    private void warmUp(NodeProcess origin, NodeProcess cache) throws IOException {
        new Load(folder, program, ganesha, "warm-up").round(origin, cache, SOME_CLIENTS);
    }

    private void round(NodeProcess origin, NodeProcess cache, int clients) throws IOException {
        pass(GANESHA, ganesha.url(), ganesha.pid(), clients, () -> {});
        pass(ORIGIN, url(origin), origin.pid(), clients, () -> {});
        idlePass(IDLE, cache, clients);
        pass(FLUSHING, url(cache), cache.pid(), clients, () -> {});
        Bench.awaitClean(cache);
    }

    private NodeProcess origin(String name) {
        return started(NodeProcess.origin(folder.resolve(name)).size("16Gi"));
    }

    private NodeProcess cache(String name, NodeProcess origin) {
        NodeProcess cache = started(
                NodeProcess.cache(folder.resolve(name), origin).size("8Gi").writeback());
        Waiting.until(Duration.ofMinutes(1), () -> cache.admin().cacheStatus().writebackActive(), cache::log);
        return cache;
    }

    private static NodeProcess started(NodeProcess node) {
        return Pod.around(node).host(Guest.HOST).start();
    }

    private static String url(NodeProcess node) {
        return "nfs://%s/vol?nfsport=%d&mountport=%<d"
                .formatted(Guest.HOST, node.nfsAddress().getPort());
    }

    /** The lowest cap on the WAN holds the flush back until the phases are over. */
    private void idlePass(String row, NodeProcess cache, int clients) throws IOException {
        cache.admin().set(Map.of("maxWanBytesPerSecond", "64Ki"));
        pass(row, url(cache), cache.pid(), clients, () -> cache.admin().set(Map.of("maxWanBytesPerSecond", "0")));
        Bench.awaitClean(cache);
    }

    private void pass(String row, String url, long server, int clients, Runnable afterwards) throws IOException {
        try (var load = new LoadClient(program, url, server, name + "-" + ++passes, clients)) {
            for (String phase : PHASES) {
                LoadClient.Result result = load.run(phase);
                System.out.printf(Locale.ROOT, "%s; %d clients; %s %.0f%n", row, clients, phase, result.rate());
                requireNonNull(rates.get(clients)).put(row, phase, result.rate());
                if (clients == SOME_CLIENTS) {
                    cpu.put(row, phase, result.cpuMicros());
                }
            }
            afterwards.run();
            load.run("tidy");
        }
    }

    private Table ratios() {
        var table = new Table("Rate ÷ Ganesha's");
        rates.forEach((clients, rate) -> {
            for (String phase : PHASES) {
                double peer = rate.find(GANESHA, phase).orElseThrow();
                table.put("**%d at once**; Ganesha's own rate".formatted(clients), phase, peer);
                for (String row : List.of(ORIGIN, IDLE, FLUSHING, FRESH_ORIGIN, FRESH_CACHE)) {
                    rate.find(row, phase).ifPresent(value -> table.put(clients + ": " + row, phase, value / peer));
                }
            }
        });
        return table;
    }
}
