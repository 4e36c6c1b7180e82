package io.flexcache.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.CacheSettings;
import io.flexcache.admin.api.OriginSettings;
import io.flexcache.cache.CacheNode;
import io.flexcache.e2e.data.Pieces;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.origin.OriginNode;
import io.flexcache.store.log.Checksums;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Volume;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Cuts the power of an origin and a write-back cache just before each of their syncs, RocksDB's among them. What is left
 * must start, and hold every acknowledged change. {@code -Dpower.cuts=N} sets how many.
 */
@Tag("soak")
class PowerCutTest {
    private static final int CUTS = Integer.getInteger("power.cuts", 100);
    private static final int FILES = 6;
    private static final int SLOTS = 8;
    private static final int SLOT_BYTES = 100_000;

    /** Each file's name, with the number of the piece in each slot, or zero for a hole. */
    private record Tree(Map<String, List<Integer>> files) {
        Tree with(String name, List<Integer> slots) {
            var next = new HashMap<>(files);
            next.compute(name, (key, before) -> slots);
            return new Tree(next);
        }
    }

    /** What was acknowledged, and what would be if the request under way were. */
    private record Promise(Tree acknowledged, Tree next) {}

    private record Cut(SyncedFiles.Image image, Promise promise) {}

    private final List<Cut> cuts = Collections.synchronizedList(new ArrayList<>());
    private volatile Promise promise;

    @TempDir
    Path folder;

    @Test
    void acknowledgedWriteSurvivesPowerCut() throws IOException {
        record();
        for (int i = 0; i < CUTS; i++) {
            Path left = folder.resolve("left");
            cuts.get(i).image.restore(left);
            assertThat(recover(left))
                    .as("cut %d", i)
                    .isIn(digest(cuts.get(i).promise.acknowledged), digest(cuts.get(i).promise.next));
            try (Stream<Path> files = Files.walk(left)) {
                files.sorted(Comparator.reverseOrder())
                        .forEach(file -> file.toFile().delete());
            }
        }
        System.out.printf(
                "Recovered from %d power cuts, %d of them at syncs of RocksDB's%n",
                CUTS,
                cuts.stream()
                        .limit(CUTS)
                        .filter(cut -> cut.image.next().toString().contains("/index"))
                        .count());
    }

    private void record() throws IOException {
        Path live = Files.createDirectory(folder.resolve("live"));
        Files.createDirectory(live.resolve("origin"));
        Files.createDirectory(live.resolve("cache"));
        Path socket = folder.resolve("socket");
        Map<String, String> reporting = SyncedFiles.reportingTo(SyncedFiles.compileReporter(folder), socket);
        try (var synced = new SyncedFiles(
                        live,
                        socket,
                        image -> Optional.ofNullable(promise).ifPresent(now -> cuts.add(new Cut(image, now))));
                NodeProcess origin = NodeProcess.origin(live.resolve("origin"))
                        .size("64Mi")
                        .environment(reporting)
                        .start();
                NodeProcess cache = NodeProcess.cache(live.resolve("cache"), origin)
                        .size("64Mi")
                        .environment(reporting)
                        .writeback()
                        .start();
                NfsClient client = NfsClient.mount(cache.nfsAddress())) {

            FileHandle directory = client.mkdir(client.root(), "d");
            var random = new Random(1);
            promise = new Promise(new Tree(Map.of()), new Tree(Map.of()));
            for (int piece = 1; cuts.size() < CUTS; piece++) {
                change(client, directory, random, piece);
                if (piece % 7 == 0) {
                    cache.admin().flush();
                }
            }
            promise = null;
            synced.check();
        }
    }

    private void change(NfsClient client, FileHandle directory, Random random, int piece) {
        Tree tree = promise.acknowledged;
        String name = "f" + random.nextInt(FILES);
        String other = "f" + random.nextInt(FILES);
        List<Integer> slots = tree.files.get(name);
        int slot = random.nextInt(SLOTS);
        int choice = random.nextInt(20);
        if (slots == null) {
            promised(tree.with(name, List.of()), () -> client.create(directory, name));
        } else if (choice == 0) {
            promised(tree.with(name, null), () -> client.remove(directory, name));
        } else if (choice == 1) {
            promised(tree.with(name, null).with(other, slots), () -> client.rename(directory, name, directory, other));
        } else if (choice == 2) {
            promised(
                    tree.with(name, resized(slots, slot)),
                    () -> client.setattr(
                            client.lookup(directory, name), NewAttributes.ofSize((long) slot * SLOT_BYTES)));
        } else {
            List<Integer> written = resized(slots, Math.max(slots.size(), slot + 1));
            written.set(slot, piece);
            promised(
                    tree.with(name, written),
                    () -> client.write(client.lookup(directory, name), (long) slot * SLOT_BYTES, bytes(piece)));
        }
    }

    private static List<Integer> resized(List<Integer> slots, int size) {
        return IntStream.range(0, size)
                .mapToObj(slot -> slot < slots.size() ? slots.get(slot) : 0)
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private void promised(Tree next, Runnable request) {
        promise = new Promise(promise.acknowledged, next);
        request.run();
        promise = new Promise(next, next);
    }

    private static byte[] bytes(int piece) {
        return piece == 0 ? new byte[SLOT_BYTES] : Pieces.of(piece, SLOT_BYTES);
    }

    private static Map<String, Integer> digest(Tree tree) {
        Map<String, Integer> digest = new TreeMap<>();
        tree.files.forEach((name, slots) -> digest.put(
                name,
                Checksums.of(slots.stream()
                        .map(piece -> ByteBuffer.wrap(bytes(piece)))
                        .toArray(ByteBuffer[]::new))));
        return digest;
    }

    /** Starts both nodes on what is left, and gives what the origin's own client then sees. */
    private static Map<String, Integer> recover(Path left) {
        long size = 64 << 20;
        try (OriginNode origin = OriginNode.start(
                        left.resolve("origin/data"),
                        size,
                        new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                        null,
                        new OriginSettings(false));
                CacheNode cache = CacheNode.start(
                        left.resolve("cache/data"),
                        size,
                        null,
                        "127.0.0.1:" + origin.peeringAddress().getPort(),
                        new CacheSettings(true, CacheSettings.WhenDisconnected.WAIT))) {
            cache.admin().flush().orTimeout(1, TimeUnit.MINUTES).join();
            Volume volume = origin.volume();
            InodeId directory = volume.lookup(Caller.ROOT, InodeId.ROOT, Bytes.of("d"))
                    .join()
                    .id();
            Map<String, Integer> digest = new TreeMap<>();
            for (Entry entry :
                    volume.list(Caller.ROOT, directory, 0, 100).join().entries()) {
                ByteBuffer into = ByteBuffer.allocate(1 << 20);
                digest.put(
                        entry.name().toString(),
                        Checksums.of(into.limit(volume.read(Caller.ROOT, entry.inode(), 0, into)
                                .join()
                                .count())));
            }
            return digest;
        }
    }
}
