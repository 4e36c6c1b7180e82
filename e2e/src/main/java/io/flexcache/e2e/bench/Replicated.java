package io.flexcache.e2e.bench;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.OfferRequest;
import io.flexcache.e2e.kernel.Guest;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Replicas;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What three replicas cost beside one, and how long a kernel's client waits when the leader changes. */
final class Replicated {
    private static final List<String> PHASES = List.of("write", "read", "read-4k", "getattr", "sync-4k", "create");
    private static final int CLIENTS = 8;
    private static final int ROUNDS = 3;
    private static final int FAILOVERS = 5;
    /** A commit runs through much code, which takes long to compile at its rate. */
    private static final int WARM_UP_SYNCS = 10;

    private static final String ONE = "one replica";
    private static final String SHARING = "one replica, beside two others under the same load";
    private static final String LEADER = "three replicas, at the leader";
    private static final String FOLLOWER = "three replicas, through a follower";
    private static final String FRESH = "three replicas, at a leader that has just taken over";
    private static final String KILL = "killed";
    private static final String STOP = "stopped";

    private final Path program;
    private final Table rates = new Table("MiB or operations a second, " + CLIENTS + " clients");
    private int passes;

    private Replicated(Path program) {
        this.program = program;
    }

    static String rates(Path folder) throws IOException {
        return new Replicated(LoadClient.compile(folder)).run(folder);
    }

    private static NodeProcess origin(Path folder) {
        return Pod.around(NodeProcess.origin(folder)).size("8Gi");
    }

    private String run(Path folder) throws IOException {
        var memory = new Table("Peak resident memory");
        try (var group = new Replicas(folder, 3, Replicated::origin).start();
                NodeProcess one = origin(folder.resolve("one")).start();
                NodeProcess two = origin(folder.resolve("two")).start();
                NodeProcess three = origin(folder.resolve("three")).start()) {
            NodeProcess leader = group.leader();
            NodeProcess follower = group.allBut(leader).getFirst();
            List<String> warmUp = Stream.concat(PHASES.stream(), Collections.nCopies(WARM_UP_SYNCS, "sync-4k").stream())
                    .toList();
            pass(new Table(""), "warm-up", List.of(one, two, three), warmUp);
            pass(new Table(""), "warm-up", List.of(leader), warmUp);
            for (int round = 0; round < ROUNDS; round++) {
                pass(rates, ONE, List.of(one), PHASES);
                pass(rates, SHARING, List.of(one, two, three), PHASES);
                pass(rates, LEADER, List.of(leader), PHASES);
                pass(rates, FOLLOWER, List.of(follower), PHASES);
            }
            memory.put("MiB", ONE, Bench.peakMebibytes(one.pid()));
            memory.put("MiB", "leader", Bench.peakMebibytes(leader.pid()));
            memory.put("MiB", "follower", Bench.peakMebibytes(follower.pid()));
            for (NodeProcess heir : group.allBut(leader)) {
                pass(rates, FRESH, List.of(group.handOverTo(heir)), PHASES);
            }
            pass(rates, FRESH, List.of(group.handOverTo(leader)), PHASES);
        }
        rates.ratioByRound("**at the leader ÷ one**", LEADER, ONE);
        rates.ratioByRound("**at the leader ÷ one beside two others**", LEADER, SHARING);
        return rates.markdown() + "\n" + memory.markdown();
    }

    /** Puts the same load on each at once, and notes their mean rate. */
    private void pass(Table table, String row, List<NodeProcess> nodes, List<String> phases) throws IOException {
        List<LoadClient> loads = new ArrayList<>();
        try {
            for (NodeProcess node : nodes) {
                String url = "nfs://127.0.0.1/vol?nfsport=%d&mountport=%<d"
                        .formatted(node.nfsAddress().getPort());
                loads.add(new LoadClient(program, url, node.pid(), "load-" + ++passes, CLIENTS));
            }
            for (String phase : phases) {
                double rate = together(loads, phase);
                System.out.printf(Locale.ROOT, "%s; %s %.0f%n", row, phase, rate);
                table.put(row, phase, rate);
            }
            var _ = together(loads, "tidy");
        } finally {
            loads.forEach(LoadClient::close);
        }
    }

    private static double together(List<LoadClient> loads, String phase) {
        return loads.stream()
                .map(load -> CompletableFuture.supplyAsync(
                        () -> {
                            try {
                                return load.run(phase).rate();
                            } catch (IOException e) {
                                throw new UncheckedIOException(e);
                            }
                        },
                        task -> Thread.ofPlatform().start(task)))
                .toList()
                .stream()
                .mapToDouble(CompletableFuture::join)
                .average()
                .orElseThrow();
    }

    static String pauses(Path folder) throws IOException {
        var table = new Table("Seconds without a write, when the leader is");
        try (var origin = new Replicas(folder.resolve("origin"), 3, Replicated::origin).start()) {
            try (NodeProcess cache = Pod.around(NodeProcess.cache(folder.resolve("other"), origin.leader()))
                    .host(Guest.HOST)
                    .via(origin.peering())
                    .start()) {
                pauses(table, "origin, with a cache", origin, cache, folder.resolve("origin"));
            }
        }
        try (NodeProcess origin =
                origin(folder.resolve("single")).host(Guest.HOST).start()) {
            String offer =
                    origin.admin().offer(new OfferRequest("edge", null, null)).text();
            try (var cache = new Replicas(
                            folder.resolve("cache"),
                            3,
                            at -> Pod.around(NodeProcess.cache(at, origin))
                                    .offer(offer)
                                    .flags("--writeback"))
                    .start()) {
                pauses(table, "write-back cache", cache, origin, folder.resolve("cache"));
            }
        }
        return table.markdown();
    }

    private static void pauses(Table table, String row, Replicas group, NodeProcess otherSite, Path folder)
            throws IOException {
        List<String> steps = IntStream.range(0, 2 * FAILOVERS)
                .mapToObj(step -> (step % 2 == 0 ? KILL : STOP) + "-" + step)
                .toList();
        try (Link service = group.balancer(Guest.HOST, NodeProcess::nfsAddress)) {
            var guest = new Guest(
                    folder,
                    Duration.ofMinutes(10),
                    "failover",
                    Stream.concat(Stream.of(Guest.HOST, service.address().getPort(), otherSite, "4.1"), steps.stream())
                            .toArray());
            guest.meet("booted", () -> {});
            for (String step : steps) {
                guest.meet(step, () -> {
                    if (step.startsWith(KILL)) {
                        group.leader().kill();
                    } else {
                        group.leader().stop();
                    }
                    group.awaitInStep(2).start();
                });
            }
            Map<String, String> results = guest.results();
            System.out.println(row + ": " + new TreeMap<>(results));
            for (String how : List.of(KILL, STOP)) {
                List<Double> waits = new ArrayList<>();
                for (String step :
                        steps.stream().filter(each -> each.startsWith(how)).toList()) {
                    if (!requireNonNull(results.get(step + "-lock")).startsWith("refused")) {
                        throw new IllegalStateException("the lock was lost at step " + step);
                    }
                    waits.add(Double.parseDouble(requireNonNull(results.get(step))) / 1000);
                }
                table.put(row, how + ", median", Table.quantile(waits, 0.5));
                table.put(row, how + ", longest", Collections.max(waits));
            }
        }
    }
}
