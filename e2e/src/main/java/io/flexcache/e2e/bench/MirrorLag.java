package io.flexcache.e2e.bench;

import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.Mirrors;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Waiting;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;

/** How long after a write a client of the mirror sees it, while writes use half the link. */
final class MirrorLag {
    private static final int PIECE_BYTES = 256 << 10;
    private static final long NANOS_PER_PIECE = (long) (PIECE_BYTES * 8 * 1e3 / (Bench.MEGABITS / 2.0));
    private static final Duration LENGTH = Duration.ofSeconds(30);

    private MirrorLag() {}

    static String measure(Path folder) {
        var table = new Table("Seconds until the mirror shows a write");
        try (NodeProcess origin = Pod.around(NodeProcess.origin(folder.resolve("origin")))
                        .size("4Gi")
                        .start();
                Link link = Link.to(origin.peeringAddress())
                        .roundTrip(Duration.ofMillis(Bench.HEADLINE_MILLIS))
                        .megabitsPerSecond(Bench.MEGABITS);
                NodeProcess mirror = Mirrors.of(
                                origin,
                                Pod.around(NodeProcess.origin(folder.resolve("mirror")))
                                        .size("4Gi"),
                                link)
                        .start()) {
            for (String row : List.of("just started", "warm")) {
                long before = link.bytesFromTarget();
                List<Double> lags = lags(origin, mirror, row);
                table.put(row, "median", Table.quantile(lags, 0.5));
                table.put(row, "longest", Collections.max(lags));
                table.put(row, "% of the link in use", Bench.shareOfLink(link.bytesFromTarget() - before, (double)
                        LENGTH.toSeconds()));
            }
        }
        return table.markdown();
    }

    private static List<Double> lags(NodeProcess origin, NodeProcess mirror, String name) {
        int pieces = (int) (LENGTH.toNanos() / NANOS_PER_PIECE);
        List<Long> writtenAt = new CopyOnWriteArrayList<>();
        List<Double> lags = new ArrayList<>();
        try (NfsClient writer = NfsClient.mount(origin.nfsAddress(), NfsClient.Options.HARD)) {
            FileHandle file = writer.create(writer.root(), name);
            Mirrors.awaitCaughtUp(mirror);
            long start = System.nanoTime();
            CompletableFuture<Void> writing = CompletableFuture.runAsync(() -> {
                for (long piece = 0; piece < pieces; piece++) {
                    LockSupport.parkNanos(start + piece * NANOS_PER_PIECE - System.nanoTime());
                    writer.write(file, piece * PIECE_BYTES, Bench.random(PIECE_BYTES));
                    writtenAt.add(System.nanoTime());
                }
            });
            try (NfsClient reader = NfsClient.mount(mirror.nfsAddress(), NfsClient.Options.HARD)) {
                Waiting.until(
                        LENGTH.multipliedBy(4),
                        () -> {
                            long shown = Math.min(
                                    writtenAt.size(), reader.getattr(file).size() / PIECE_BYTES);
                            while (lags.size() < shown) {
                                lags.add((System.nanoTime() - writtenAt.get(lags.size())) / 1e9);
                            }
                            return lags.size() == pieces;
                        },
                        () -> "the mirror fell behind:\n" + mirror.log());
            }
            writing.join();
        }
        return lags;
    }
}
