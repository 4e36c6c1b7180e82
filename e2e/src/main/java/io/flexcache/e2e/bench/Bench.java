package io.flexcache.e2e.bench;

import static java.util.Objects.requireNonNull;

import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.Waiting;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Arguments: an empty folder on a real disk, then the round trips to run the workloads at, in milliseconds, and the
 * parts to run. With no part named, all that the page shows are run.
 */
public final class Bench {
    static final int MEGABITS = 200;
    static final int HEADLINE_MILLIS = 64;
    private static final List<String> PARTS = List.of(
            "load",
            "alone",
            "everyday",
            "kerberos",
            "smb",
            "workloads",
            "backlog",
            "caches",
            "scale",
            "files",
            "replicas",
            "failover",
            "buckets",
            "mirror",
            "duplicates");

    /** The workloads' rows that take the least time, for tuning. They are printed and not kept. */
    private static final String LOCAL = "local";

    private Bench() {}

    public static void main(String[] arguments) throws Exception {
        Path folder = Path.of(arguments[0]).toAbsolutePath();
        Map<Boolean, List<String>> words =
                Stream.of(arguments).skip(1).collect(Collectors.partitioningBy(word -> word.matches("\\d{1,4}")));
        List<Integer> roundTrips =
                requireNonNull(words.get(true)).stream().map(Integer::valueOf).toList();
        List<String> named = requireNonNull(words.get(false));
        for (String part : named) {
            if (!PARTS.contains(part) && !part.equals(LOCAL)) {
                throw new UserError("There is no part \"%s\"; there are %s and %s."
                        .formatted(part, String.join(", ", PARTS), LOCAL));
            }
        }
        for (String part : named.isEmpty() ? PARTS : named) {
            Path own = Files.createDirectories(folder.resolve(part));
            String figures = switch (part) {
                case "backlog" -> Backlog.measure(own);
                case "scale" -> Scale.measure(own);
                case "files" -> ManyFiles.measure(own);
                case "caches" -> ManyCaches.measure(own);
                case "replicas" -> Replicated.rates(own);
                case "failover" -> Replicated.pauses(own);
                case "buckets" -> BucketRates.measure(own);
                case "mirror" -> MirrorLag.measure(own);
                case "duplicates" -> Duplicated.measure(own);
                case "load" -> Load.measure(own);
                case "everyday" -> Everyday.measure(own);
                case "kerberos" -> Flavors.measure(own);
                case "smb" -> SmbWorkloads.measure(own);
                case "alone" -> Workloads.measure(own, Workloads::alone);
                default -> Workloads.measure(own, workloads -> workloads.run(roundTrips, !part.equals(LOCAL)));
            };
            System.out.println(figures);
            if (!part.equals(LOCAL)) {
                replace(part, figures);
            }
            // Together the parts' folders would take some 70 GB.
            Run.of(new ProcessBuilder("rm", "-rf", own.toString()), "").output();
        }
        // The caches that ran in this process leave threads behind.
        System.exit(0);
    }

    private static void replace(String part, String figures) throws IOException {
        Path page = Checkout.file("docs/performance.md");
        String begin = "<!-- make bench PARTS=" + part + " writes from here -->\n";
        String end = "<!-- to here -->\n";
        String old = Files.readString(page);
        String marked = old.contains(begin) ? old : old + "\n" + begin + end;
        int start = marked.indexOf(begin) + begin.length();
        Files.writeString(
                page,
                marked.substring(0, start) + "\n" + figures + "\n" + marked.substring(marked.indexOf(end, start)));
    }

    static boolean listens(InetSocketAddress address) {
        try (var socket = new Socket(address.getAddress(), address.getPort())) {
            return socket.isConnected();
        } catch (IOException _) {
            return false;
        }
    }

    static byte[] random(int bytes) {
        var data = new byte[bytes];
        ThreadLocalRandom.current().nextBytes(data);
        return data;
    }

    static double seconds(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

    /** The median time of the cheapest sync on the folder's disk: that of a few bytes written over others. */
    static double secondsPerSync(Path folder) throws IOException {
        List<Double> times = new ArrayList<>();
        try (var file =
                FileChannel.open(Files.write(folder.resolve("syncs"), new byte[1 << 20]), StandardOpenOption.WRITE)) {
            file.force(true);
            while (times.size() < 1000) {
                long start = System.nanoTime();
                file.write(ByteBuffer.wrap(random(256)));
                file.force(false);
                times.add((System.nanoTime() - start) / 1e9);
            }
        }
        return Table.quantile(times, 0.5);
    }

    static double peakMebibytes(long pid) throws IOException {
        return Files.readAllLines(Path.of("/proc/" + pid + "/status")).stream()
                        .filter(line -> line.startsWith("VmHWM:"))
                        .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                        .sum()
                / 1024.0;
    }

    /** What part of the link's bandwidth the bytes took, as a percentage. */
    static double shareOfLink(long bytes, double seconds) {
        return 100 * bytes * 8.0 / (seconds * MEGABITS * 1e6);
    }

    static void awaitClean(NodeProcess cache) {
        Waiting.until(
                Duration.ofMinutes(10),
                () -> cache.admin().cacheStatus().dirtyChanges() == 0,
                () -> "the backlog did not drain:\n" + cache.log());
    }

    /** Runs the numbered tasks on that many threads, and fails if any does. */
    static void inParallel(int threads, int from, int to, IntConsumer task) {
        var next = new AtomicInteger(from);
        try (ExecutorService pool = Executors.newFixedThreadPool(threads)) {
            IntStream.range(0, threads)
                    .mapToObj(_ -> CompletableFuture.runAsync(
                            () -> {
                                for (int number = next.getAndIncrement();
                                        number < to;
                                        number = next.getAndIncrement()) {
                                    task.accept(number);
                                }
                            },
                            pool))
                    .toList()
                    .forEach(CompletableFuture::join);
        }
    }
}
