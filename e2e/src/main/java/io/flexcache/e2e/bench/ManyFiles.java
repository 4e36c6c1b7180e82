package io.flexcache.e2e.bench;

import io.flexcache.admin.api.OriginSettings;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.origin.OriginNode;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What an origin with ten million files takes of memory, descriptors and time to start, beside one with a hundredth. */
public final class ManyFiles {
    private static final int FEW = 100_000;
    private static final int MANY = 10_000_000;
    private static final long VOLUME_GIBIBYTES = 64;
    private static final int FOLDER_FILES = 1000;
    private static final int FILE_BYTES = 100;
    private static final int VISITS = 100_000;
    private static final int CLIENTS = 8;
    private static final int STARTS = 3;

    private ManyFiles() {}

    static String measure(Path folder) throws IOException, InterruptedException {
        var table = new Table("Files");
        try (NodeProcess few = origin(folder.resolve("few"));
                NodeProcess many = origin(folder.resolve("many"))) {
            fillAndVisit(table, few, FEW);
            fillAndVisit(table, many, MANY);
            for (int start = 0; start < STARTS; start++) {
                restart(table, few, FEW);
                restart(table, many, MANY);
            }
        }
        table.ratio("**ratio**", row(MANY), row(FEW));
        return table.markdown();
    }

    private static NodeProcess origin(Path folder) {
        return Pod.around(NodeProcess.origin(folder)).size(VOLUME_GIBIBYTES + "Gi");
    }

    private static String row(int files) {
        return String.format(Locale.ROOT, "%,d", files);
    }

    private static void fillAndVisit(Table table, NodeProcess origin, int files)
            throws IOException, InterruptedException {
        table.put(row(files), "Peak while filled, MiB", fillInAProcess(origin.data(), files));
        visit(origin.start(), files);
        table.put(row(files), "Peak while serving, MiB", Bench.peakMebibytes(origin.pid()));
        try (Stream<Path> open = Files.list(Path.of("/proc/" + origin.pid() + "/fd"))) {
            table.put(row(files), "Descriptors", (double) open.count());
        }
    }

    private static void restart(Table table, NodeProcess origin, int files) {
        origin.kill();
        table.put(row(files), "Restart, s", Bench.seconds(() -> {
            try (var nfs = NfsClient.mount(origin.start().nfsAddress())) {
                nfs.lookup("folder-0/file-0");
            }
        }));
    }

    /** Reads files all over the volume, and makes one beside every tenth. */
    private static void visit(NodeProcess origin, int files) {
        try (var nfs = NfsClient.mount(origin.nfsAddress(), NfsClient.Options.HARD)) {
            Bench.inParallel(CLIENTS, 0, VISITS, visit -> {
                int number = ThreadLocalRandom.current().nextInt(files);
                FileHandle parent = nfs.lookup("folder-" + number / FOLDER_FILES);
                if (nfs.read(nfs.lookup(parent, "file-" + number % FOLDER_FILES), 0, FILE_BYTES).length != FILE_BYTES) {
                    throw new IllegalStateException("the file " + number + " is short");
                }
                if (visit % 10 == 0) {
                    nfs.create(parent, "new-" + visit);
                }
            });
        }
    }

    /** Gives its peak memory. */
    private static double fillInAProcess(Path data, int files) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of(Pod.JAVA_OPTIONS.split(" ")));
        command.addAll(List.of(
                "--enable-native-access=ALL-UNNAMED",
                "--sun-misc-unsafe-memory-access=allow",
                "-cp",
                System.getProperty("java.class.path"),
                ManyFiles.class.getName(),
                data.toString(),
                Integer.toString(files)));
        var builder = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
        builder.environment().putAll(Pod.ENVIRONMENT);
        Process filler = builder.start();
        String peak = filler.inputReader().readLine();
        if (filler.waitFor() != 0) {
            throw new IllegalStateException("filling " + data + " failed");
        }
        return Double.parseDouble(peak);
    }

    /** Runs an origin on a data folder, gives it so many files without NFS, which would take an hour, and prints its peak memory. */
    public static void main(String[] arguments) throws IOException {
        int files = Integer.parseInt(arguments[1]);
        try (OriginNode origin = OriginNode.start(
                Path.of(arguments[0]),
                VOLUME_GIBIBYTES << 30,
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                null,
                new OriginSettings(false))) {
            Volume volume = origin.volume();
            volume.sharing().endGrace();
            for (int number = 0; number < files / FOLDER_FILES; number++) {
                InodeId parent = make(volume, InodeId.ROOT, "folder-" + number, FileType.DIRECTORY)
                        .join();
                IntStream.range(0, FOLDER_FILES)
                        .mapToObj(file -> fill(volume, parent, "file-" + file))
                        .toList()
                        .forEach(CompletableFuture::join);
            }
            System.out.println(Bench.peakMebibytes(ProcessHandle.current().pid()));
        }
        // The origin leaves threads behind.
        System.exit(0);
    }

    private static CompletableFuture<Outcome> fill(Volume volume, InodeId parent, String name) {
        return make(volume, parent, name, FileType.FILE)
                .thenCompose(
                        file -> insist(volume, new Mutation.Write(file, 0, ByteBuffer.wrap(Bench.random(FILE_BYTES)))));
    }

    private static CompletableFuture<InodeId> make(Volume volume, InodeId parent, String name, FileType type) {
        return insist(volume, Mutation.Create.of(parent, Bytes.of(name), type, 0755))
                .thenApply(made -> made.subject().id());
    }

    /** Asks again when it is put off, as an NFS client does. */
    private static CompletableFuture<Outcome> insist(Volume volume, Mutation mutation) {
        return volume.mutate(Caller.ROOT, mutation)
                .exceptionallyCompose(thrown -> VolumeException.failureOf(thrown) == Failure.TRY_LATER
                        ? insist(volume, mutation)
                        : CompletableFuture.failedFuture(thrown));
    }
}
