package io.flexcache.cache.salvage;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.SalvagedFile;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.store.Store;
import io.flexcache.store.data.BlockReader;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.UserError;
import io.flexcache.volume.Volume;
import io.flexcache.volume.file.DurableFiles;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Copies set-aside files into a folder of the host, and forgets each once its copy is durable. A cache without its origin may never flush again, so its dirty files are copied as well, and kept. Its calls block, so never on the loop.
 */
public final class Salvage {
    private static final int EXTENTS_PER_READ = 64;
    private static final int MAX_PATH_BYTES = 4095;

    private final Loop loop;
    private final Store store;
    private final OriginLink link;
    private final Delegations delegations;
    private final SetAside setAside;
    private final Path folder;
    private volatile boolean readRefused;

    public Salvage(Loop loop, Store store, OriginLink link, Delegations delegations, SetAside setAside, Path folder) {
        this.loop = loop;
        this.store = store;
        this.link = link;
        this.delegations = delegations;
        this.setAside = setAside;
        this.folder = folder;
    }

    public List<SalvagedFile> run() {
        List<SalvagedFile> salvaged = new ArrayList<>();
        for (SetAside.File file : loop.call(this::files).join()) {
            readRefused = false;
            try {
                salvaged.add(copy(file));
            } catch (IOException e) {
                throw new UserError(
                        "Cannot salvage %s into %s: %s. Nothing is lost; give a folder that the cache can write."
                                .formatted(
                                        FileTree.describe(file.path()),
                                        Bytes.of(folder.toString()),
                                        Bytes.of(e.toString())),
                        e);
            }
            // What the disk refused to give it may give another time.
            if (readRefused) {
                continue;
            }
            loop.submit(() -> {
                        setAside.forget(file, folder);
                        return Futures.done();
                    })
                    .join();
        }
        return salvaged;
    }

    private List<SetAside.File> files() {
        FileTree tree = store.tree();
        Stream<SetAside.File> stranded = delegations.writes().stream()
                .filter(held -> !link.isUp() && !held.isDiscarded() && delegations.isDirty(held.inode()))
                .map(held -> tree.get(held.inode()))
                .filter(inode -> inode.type() == FileType.FILE && inode.links() > 0)
                .map(inode -> SetAside.describe(inode.id().value(), inode, tree.bestPath(inode.id(), Map.of())));
        return Stream.concat(setAside.files().stream(), stranded).toList();
    }

    private SalvagedFile copy(SetAside.File file) throws IOException {
        Path target = place(file);
        List<String> missing = new ArrayList<>();
        var permissions = PosixFilePermissions.fromString((file.mode() & 0100) == 0 ? "rw-------" : "rwx------");
        try (FileChannel out = FileChannel.open(
                target,
                Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
                PosixFilePermissions.asFileAttribute(permissions))) {
            long known = 0;
            for (List<Piece> pieces = read(file, 0);
                    !pieces.isEmpty();
                    pieces = read(file, pieces.getLast().extent.end())) {
                for (Piece piece : pieces) {
                    if (piece.bytes == null) {
                        continue;
                    }
                    if (piece.extent.start() > known) {
                        missing.add(known + "-" + piece.extent.start());
                    }
                    while (piece.bytes.hasRemaining()) {
                        out.write(piece.bytes, piece.extent.start() + piece.bytes.position());
                    }
                    known = piece.extent.end();
                }
            }
            if (known < file.size()) {
                missing.add(known + "-" + file.size());
            }
            if (out.size() < file.size()) {
                out.write(ByteBuffer.allocate(1), file.size() - 1);
            }
            out.force(true);
        }
        DurableFiles.syncFolder(requireNonNull(target.getParent()));
        return new SalvagedFile("/" + folder.relativize(target), file.size(), missing);
    }

    /** A hole has no bytes to write, and a damaged extent has none at all. */
    private record Piece(Extent extent, @Nullable ByteBuffer bytes) {}

    private List<Piece> read(SetAside.File file, long from) {
        return loop.submit(() -> {
                    List<BlockReader.Target> all =
                            store.extents().list(file.stream(), from, file.size(), EXTENTS_PER_READ).stream()
                                    .map(extent -> new BlockReader.Target(
                                            extent,
                                            ByteBuffer.allocate(
                                                    extent.content() instanceof Extent.Stored
                                                            ? (int) extent.length()
                                                            : 0)))
                                    .toList();
                    return store.reader()
                            .read(all)
                            .thenApply(this::noting)
                            .thenApply(damage -> all.stream()
                                    .map(target -> new Piece(
                                            target.extent(),
                                            damage.stream()
                                                            .anyMatch(found -> found.extent()
                                                                    .equals(target.extent()))
                                                    ? null
                                                    : target.into()))
                                    .toList());
                })
                .join();
    }

    private List<BlockReader.Damage> noting(List<BlockReader.Damage> damage) {
        if (!damage.stream().allMatch(BlockReader.Damage::certain)) {
            readRefused = true;
        }
        return damage;
    }

    /** The file's own path; one that a file is in the way of, or that this host cannot spell, gets the inode's number. */
    private Path place(SetAside.File file) throws IOException {
        try {
            Path own = folder;
            for (Bytes name : file.path()) {
                own = own.resolve(name.toString());
            }
            own = untaken(own);
            if (bytesOf(own.getFileName()) <= Volume.MAX_NAME_BYTES && bytesOf(own) <= MAX_PATH_BYTES) {
                DurableFiles.createFolders(requireNonNull(own.getParent()));
                return own;
            }
        } catch (InvalidPathException | FileAlreadyExistsException _) {
            // It gets the number.
        }
        DurableFiles.createFolders(folder);
        return untaken(folder.resolve("inode-" + file.inode().value()));
    }

    private static int bytesOf(@Nullable Path path) {
        return Bytes.of(String.valueOf(path)).length();
    }

    private static Path untaken(Path wanted) {
        Path free = wanted;
        for (int copy = 1; Files.exists(free, LinkOption.NOFOLLOW_LINKS); copy++) {
            free = wanted.resolveSibling("%s.%d".formatted(wanted.getFileName(), copy));
        }
        return free;
    }
}
