package io.flexcache.e2e.bench;

import static java.util.Objects.requireNonNull;

import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * An origin and a write-back cache with a million files, beside the same pair with a tenth of that; then their restart.
 * The link adds no delay, which would hide the nodes' own time.
 */
final class Scale implements AutoCloseable {
    private static final int FILES = 1_000_000;
    private static final int FOLDER_FILES = 1000;
    private static final long SPARSE_BYTES_PER_FILE = 200_000;
    private static final int BLOCK = 4096;
    private static final int WRITERS = 16;
    private static final int SAMPLES = 2000;
    private static final int WARM_UP_ROUNDS = 2;

    private final NodeProcess origin;
    private final NodeProcess cache;
    private final Link link;
    private final NfsClient client;
    private final FileHandle wide;
    private final FileHandle sparse;
    private final FileHandle tree;
    private final List<FileHandle> folders = new ArrayList<>();
    private final int files;

    private Scale(Path folder, int files) {
        this.files = files;
        origin = Pod.around(NodeProcess.origin(folder.resolve("origin")))
                .size("32Gi")
                .start();
        link = Link.to(origin.peeringAddress());
        cache = Pod.around(NodeProcess.cache(folder.resolve("cache"), origin))
                .via(link)
                .size("16Gi")
                .writeback()
                .start();
        client = NfsClient.mount(cache.nfsAddress(), NfsClient.Options.HARD);
        tree = client.mkdir(client.root(), "tree");
        wide = client.mkdir(tree, "wide");
        sparse = client.create(tree, "sparse");
    }

    static String measure(Path folder) throws IOException {
        try (var small = new Scale(folder.resolve("small"), FILES / 10);
                var large = new Scale(folder.resolve("large"), FILES)) {
            small.fill();
            large.fill();
            for (int round = 0; round < WARM_UP_ROUNDS; round++) {
                compare(small, large);
            }
            return compare(small, large).markdown() + "\n"
                    + large.restartDirty().markdown();
        }
    }

    /** A tenth of the files go in one folder, and the sparse file gets a block for every hundred files. */
    private void fill() {
        Bench.inParallel(WRITERS, 0, files / 10, number -> client.create(wide, "file-" + number));
        while (folders.size() < files / 10 * 9 / FOLDER_FILES) {
            folders.add(client.mkdir(tree, "folder-" + folders.size()));
        }
        Bench.inParallel(
                WRITERS,
                0,
                folders.size() * FOLDER_FILES,
                number -> client.create(folders.get(number / FOLDER_FILES), "file-" + number % FOLDER_FILES));
        Bench.inParallel(
                WRITERS, 0, files / 100, number -> client.write(sparse, blockOffset(number), Bench.random(BLOCK)));
        cache.admin().flush();
        System.out.println("Made " + files + " files");
    }

    private static long blockOffset(int number) {
        return (number + 1L) * 100 * SPARSE_BYTES_PER_FILE - BLOCK;
    }

    private static Table compare(Scale small, Scale large) {
        var table = new Table("Microseconds");
        try (var toSmall = NfsClient.mount(small.origin.nfsAddress());
                var toLarge = NfsClient.mount(large.origin.nfsAddress())) {
            alternate(table, "origin", small.operations(toSmall, false), large.operations(toLarge, false));
        }
        alternate(table, "cache", small.operations(small.client, true), large.operations(large.client, true));
        small.cache.admin().flush();
        large.cache.admin().flush();
        return table;
    }

    /** The two sizes take turns call by call, so that the machine's moods touch both alike. */
    private static void alternate(
            Table table, String node, Map<String, IntConsumer> small, Map<String, IntConsumer> large) {
        String smallRow = node + ", 100,000 files";
        String largeRow = node + ", 1,000,000 files";
        small.forEach((name, operation) -> IntStream.range(0, SAMPLES).forEach(i -> {
            table.put(smallRow, name, 1e6 * Bench.seconds(() -> operation.accept(i)));
            table.put(
                    largeRow,
                    name,
                    1e6 * Bench.seconds(() -> requireNonNull(large.get(name)).accept(i)));
        }));
        table.ratio("**" + node + ", ratio**", largeRow, smallRow);
    }

    /** Each acts on files spread over the whole volume. A cache first gets their delegations. */
    private Map<String, IntConsumer> operations(NfsClient at, boolean touchFirst) {
        int[] picks =
                ThreadLocalRandom.current().ints(SAMPLES, 0, Integer.MAX_VALUE).toArray();
        byte[] block = Bench.random(BLOCK);
        var operations = new LinkedHashMap<String, IntConsumer>();
        operations.put("lookup", i -> at.lookup(folders.get(picks[i] % folders.size()), "file-" + i % FOLDER_FILES));
        operations.put("lookup, wide folder", i -> at.lookup(wide, "file-" + picks[i] % (files / 10)));
        operations.put("read, sparse", i -> at.read(sparse, blockOffset(picks[i] % (files / 100)), BLOCK));
        if (touchFirst) {
            operations.values().forEach(operation -> IntStream.range(0, SAMPLES).forEach(operation));
        }
        operations.put("write, sparse", i -> at.write(sparse, blockOffset(picks[i] % (files / 100)), block));
        operations.put("create, wide folder", i -> at.create(wide, "new-" + i));
        operations.put("remove, wide folder", i -> at.remove(wide, "new-" + i));
        return operations;
    }

    private Table restartDirty() throws IOException {
        var table = new Table("With 1,000,000 files");
        FileHandle large = client.create(client.root(), "large");
        link.freeze();
        Backlog.topUp(cache, client, large, 0);
        table.put("origin", "Peak resident memory, MiB", Bench.peakMebibytes(origin.pid()));
        table.put("cache", "Peak resident memory, MiB", Bench.peakMebibytes(cache.pid()));
        cache.kill();
        link.restore();
        restart(table, "Restart with 1 GiB dirty, s");
        return table;
    }

    /** From kill -9 until a lookup is answered, which at the cache takes a session with the origin. */
    private void restart(Table table, String column) {
        for (NodeProcess node : List.of(cache, origin)) {
            node.kill();
            table.put(node.equals(cache) ? "cache" : "origin", column, Bench.seconds(() -> {
                try (var fresh = NfsClient.mount(node.start().nfsAddress())) {
                    fresh.lookup(wide, "file-1");
                }
            }));
        }
    }

    @Override
    public void close() {
        client.close();
        cache.close();
        link.close();
        origin.close();
    }
}
