package io.flexcache.e2e.demo;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.text.Sizes;
import io.flexcache.e2e.cluster.pod.Folders;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** A folder to copy over NFS and compare: its folders, files and symbolic links. */
final class Sample {
    private static final int WRITE_BYTES = 256 << 10;
    private static final int GENERATED_BYTES = 16 << 20;

    private final Path root;
    private final List<Path> entries;

    Sample(Path folder) {
        try (Stream<Path> tree = Files.walk(folder.toRealPath())) {
            root = folder.toRealPath();
            entries = tree.filter(
                            path -> Files.isSymbolicLink(path) || Files.isDirectory(path) || Files.isRegularFile(path))
                    .toList();
        } catch (IOException | UncheckedIOException e) {
            throw new UserError("cannot read all of %s: %s".formatted(folder, e.getMessage()), e);
        }
        entries.stream()
                .filter(path -> !Files.isSymbolicLink(path) && !Files.isReadable(path))
                .findFirst()
                .ifPresent(path -> {
                    throw new UserError("cannot read %s: permission denied".formatted(path));
                });
    }

    static Sample generated(Path folder) throws IOException {
        byte[] data = new byte[GENERATED_BYTES];
        new Random().nextBytes(data);
        Files.write(Folders.create(folder).resolve("random.bin"), data);
        return new Sample(folder);
    }

    String describe() throws IOException {
        List<Path> files = entries.stream().filter(Sample::isFile).toList();
        long bytes = 0;
        for (Path file : files) {
            bytes += Files.size(file);
        }
        return "%d %s (%s, in synchronous writes of %s)"
                .formatted(
                        files.size(),
                        files.size() == 1 ? "file" : "files",
                        Sizes.format(bytes),
                        Sizes.format(WRITE_BYTES));
    }

    /** Copies it to a new folder at the volume's root, and gives the time taken. */
    Duration copyTo(NfsClient nfs, String name) throws IOException {
        long start = System.nanoTime();
        var folders = new HashMap<>(Map.of(root, nfs.mkdir(nfs.root(), name)));
        for (Path path : entries.subList(1, entries.size())) {
            FileHandle parent = requireNonNull(folders.get(path.getParent()));
            String last = String.valueOf(path.getFileName());
            if (Files.isSymbolicLink(path)) {
                nfs.symlink(parent, last, Files.readSymbolicLink(path).toString());
            } else if (Files.isDirectory(path)) {
                folders.put(path, nfs.mkdir(parent, last));
            } else {
                FileHandle file = nfs.create(parent, last);
                eachPiece(path, (offset, piece) -> nfs.write(file, offset, piece));
            }
        }
        return Duration.ofNanos(System.nanoTime() - start);
    }

    void verify(NfsClient nfs, String name) throws IOException {
        for (Path path : entries) {
            FileHandle copy = nfs.lookup(name + "/" + root.relativize(path));
            if (Files.isSymbolicLink(path)) {
                require(nfs.readlink(copy).equals(Files.readSymbolicLink(path).toString()), path);
            } else if (isFile(path)) {
                require(nfs.getattr(copy).size() == Files.size(path), path);
                eachPiece(
                        path,
                        (offset, piece) -> require(Arrays.equals(nfs.read(copy, offset, piece.length), piece), path));
            }
        }
    }

    private static void require(boolean same, Path path) {
        if (!same) {
            throw new UserError("the copy of %s differs from it; did it change during the demo?".formatted(path));
        }
    }

    private static boolean isFile(Path path) {
        return Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS);
    }

    private static void eachPiece(Path file, BiConsumer<Long, byte[]> action) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            long offset = 0;
            for (byte[] piece = in.readNBytes(WRITE_BYTES); piece.length > 0; piece = in.readNBytes(WRITE_BYTES)) {
                action.accept(offset, piece);
                offset += piece.length;
            }
        }
    }
}
