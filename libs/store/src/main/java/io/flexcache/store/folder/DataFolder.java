package io.flexcache.store.folder;

import static java.util.Objects.requireNonNull;

import io.flexcache.store.Geometry;
import io.flexcache.store.Store;
import io.flexcache.store.crypto.EncryptedDisk;
import io.flexcache.store.crypto.EncryptedIndex;
import io.flexcache.store.crypto.Key;
import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.disk.Disk;
import io.flexcache.store.disk.FileDisk;
import io.flexcache.store.disk.MirroredIndex;
import io.flexcache.store.disk.StoreFiles;
import io.flexcache.store.log.Opening;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import io.flexcache.volume.file.DurableFiles;
import io.flexcache.volume.file.TwinFile;
import io.flexcache.volume.loop.Loop;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A node's folder, locked while in use. It says whose it is, and is refused to anyone else. */
public final class DataFolder implements AutoCloseable {
    /** Rises when an older node could misread what a newer one stores. */
    public static final int FORMAT = 3;

    /** The folder in which a replica keeps what is its own. */
    public static final String REPLICA = "replica";

    /** It exists while a replica is being copied from another. */
    public static final String INCOMPLETE = REPLICA + "/incomplete";

    /** It exists while the folder is being made from a backup. */
    public static final String RESTORING = "restoring";

    public static final String IDENTITY = Identity.FILE;
    public static final String LOG = "log";
    public static final String ECHO = "echo";

    private static final String LOCK = "lock";
    private static final Set<String> HARMLESS = Set.of(
            "lost+found",
            LOCK,
            IDENTITY + DurableFiles.UNFINISHED,
            REPLICA,
            RESTORING,
            "admin.json",
            "admin.json" + DurableFiles.UNFINISHED);

    /** Which kind of node a folder belongs to. */
    public enum Role {
        ORIGIN,
        CACHE;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private final Path path;
    private final FileChannel lock;
    private final Identity identity;
    private final Bytes secret;
    private final Object replacing = new Object();
    private @Nullable MirroredIndex mirrored;
    private @Nullable Replication replication;

    private DataFolder(Path path, FileChannel lock, Identity identity, Bytes secret) {
        this.path = path;
        this.lock = lock;
        this.identity = identity;
        this.secret = secret;
    }

    /** Makes the folder if it is absent or empty. */
    public static DataFolder open(Path path, Role role) {
        return open(path, role, KeyFiles.NONE);
    }

    /** The same; a new folder is encrypted if there is a key. One of an earlier format or key is brought up to date. */
    public static DataFolder open(Path path, Role role, KeyFiles keys) {
        requireRestored(path);
        return open(path, role, keys, true);
    }

    private static void requireRestored(Path path) {
        if (Files.exists(path.resolve(RESTORING))) {
            throw new UserError("The restore into %s has not ended. Run it again, and it goes on from where it was."
                    .formatted(path));
        }
    }

    /** For an origin's folder that is marked as {@link #RESTORING}. Unless it has an identity, it gets that one. */
    public static DataFolder toRestore(Path path, Passport passport, KeyFiles keys) throws IOException {
        if (!exists(path)) {
            passport.identity().write(path);
        }
        return open(path, Role.ORIGIN, keys, true);
    }

    /** What another folder needs to read this one's rows. It blocks. */
    public Passport passport() throws IOException {
        return new Passport(Identity.read(path));
    }

    /** A key for what leaves the folder, if that is encrypted. */
    public Optional<Key> keyFor(String purpose) {
        return identity.encrypted() ? Optional.of(new Key(secret, purpose)) : Optional.empty();
    }

    /** The small files but the identity, as they are stored. */
    public Map<String, byte[]> smallFiles() throws IOException {
        Map<String, byte[]> files = new TreeMap<>();
        // A file has no copy, and so is not listed, while it is being replaced.
        synchronized (replacing) {
            for (TwinFile twin : TwinFile.in(path)) {
                twin.read()
                        .ifPresent(
                                content -> files.put(twin.file().getFileName().toString(), content));
            }
        }
        files.remove(IDENTITY);
        return files;
    }

    /** Leaves the folder's format and key as they are. */
    static DataFolder inspect(Path path, KeyFiles keys) {
        requireRestored(path);
        return open(path, roleOf(path), keys, false);
    }

    private static DataFolder open(Path path, Role role, KeyFiles keys, boolean update) {
        Optional<Key> key = keys.currentKey();
        try {
            DurableFiles.createFolders(path);
            if (Files.exists(path.resolve(INCOMPLETE))) {
                throw new UserError(
                        "The data folder %s is a replica that is still being rebuilt. Use another replica's."
                                .formatted(path));
            }
            refuseForeignFiles(path);
            FileChannel lock = lock(path);
            try {
                if (!Identity.file(path).exists()) {
                    Identity.create(role, key).write(path);
                }
                Identity identity = Identity.read(path);
                if (role != identity.role()) {
                    throw new UserError("The data folder %s belongs to %s, not %s. Give each node a folder of its own."
                            .formatted(
                                    path,
                                    role == Role.CACHE ? "an origin" : "a cache",
                                    role == Role.CACHE ? "a cache" : "an origin"));
                }
                Bytes secret = identity.unlock(path, keys);
                if (update) {
                    Identity.file(path).mend();
                    identity.update(path, keys, secret);
                }
                return new DataFolder(path, lock, identity, secret);
            } catch (IOException | RuntimeException e) {
                lock.close();
                throw e;
            }
        } catch (IllegalArgumentException e) {
            throw new UserError(
                    "The file %s is damaged, and has no whole copy. Restore it from a backup."
                            .formatted(path.resolve(IDENTITY)),
                    e);
        } catch (IOException e) {
            throw new UserError("Cannot use the data folder %s: %s.".formatted(path, reason(e)), e);
        }
    }

    /** The role of a folder that exists. */
    public static Role roleOf(Path path) {
        try {
            return Identity.read(path).role();
        } catch (IOException | IllegalArgumentException e) {
            throw new UserError("%s is not the data folder of an origin or a cache.".formatted(path), e);
        }
    }

    /** Whether another process has the folder open. */
    public static boolean isInUse(Path path) {
        try (var channel = FileChannel.open(path.resolve(LOCK), StandardOpenOption.READ)) {
            return channel.tryLock(0, Long.MAX_VALUE, true) == null;
        } catch (IOException _) {
            return false;
        }
    }

    /** Whether the folder is some node's already. */
    public static boolean exists(Path path) {
        return Identity.file(path).exists();
    }

    /** Throws a {@link UserError} if the folder is no node's, and holds anything. */
    public static void refuseForeignFiles(Path path) throws IOException {
        if (Identity.file(path).exists()) {
            return;
        }
        try (Stream<Path> files = Files.list(path)) {
            Optional<String> foreign = files.map(file -> file.getFileName().toString())
                    .filter(name -> !HARMLESS.contains(name))
                    .findFirst();
            if (foreign.isPresent()) {
                throw new UserError(
                        "The folder %s holds files that are not FlexCache's, such as \"%s\". Give an empty one."
                                .formatted(path, Bytes.of(foreign.get())));
            }
        }
    }

    private static FileChannel lock(Path path) throws IOException {
        FileChannel channel = FileChannel.open(path.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        try {
            if (channel.tryLock() == null) {
                throw new OverlappingFileLockException();
            }
            return channel;
        } catch (OverlappingFileLockException e) {
            channel.close();
            throw new UserError(
                    "The data folder %s is locked by another node. Stop that one first.".formatted(path), e);
        }
    }

    private static String reason(IOException e) {
        return switch (e) {
            case AccessDeniedException denied -> "permission denied";
            case FileAlreadyExistsException file -> file.getFile() + " is not a folder";
            case NoSuchFileException missing -> "cannot create " + missing.getFile();
            case FileSystemException other
            when other.getReason() != null -> other.getReason().toLowerCase(Locale.ROOT);
            default -> String.valueOf(e.getMessage());
        };
    }

    /** Has every change to the store and to the small files go this way. Call it before the store is opened. */
    public DataFolder through(Replication way) {
        replication = way;
        return this;
    }

    public Optional<Replication> replication() {
        return Optional.ofNullable(replication);
    }

    /** Recovers the folder's store. Only the loop may call it. */
    public Store openStore(Loop loop, Geometry geometry, Opening opening) {
        StoreFiles files = null;
        try {
            files = replication == null ? openFiles(opening) : replication.files();
            return new Store(loop, decrypted(files), geometry, secret, opening);
        } catch (IOException e) {
            if (files != null) {
                files.index().close();
            }
            replication().ifPresent(way -> way.failed(reason(e)));
            throw new UserError("Cannot open the store in %s: %s.".formatted(path, reason(e)), e);
        }
    }

    /** The store's files as they are on this disk, beneath any encryption. */
    public StoreFiles openFiles(Opening opening) throws IOException {
        if (opening != Opening.TO_READ) {
            DurableFiles.createFolders(path.resolve(LOG));
        }
        mirrored = new MirroredIndex(path, opening != Opening.TO_READ && isEmpty(path.resolve(LOG)));
        return new StoreFiles(disk(LOG, opening), disk(ECHO, opening), mirrored);
    }

    private Disk disk(String name, Opening opening) {
        return opening == Opening.TO_READ ? FileDisk.forReading(path.resolve(name)) : new FileDisk(path.resolve(name));
    }

    /** The files as a store reads and writes them. */
    public StoreFiles decrypted(StoreFiles files) {
        if (!identity.encrypted()) {
            return files;
        }
        return new StoreFiles(
                new EncryptedDisk(files.log(), new Key(secret, LOG)),
                new EncryptedDisk(files.echo(), new Key(secret, ECHO)),
                new EncryptedIndex(files.index(), new Key(secret, "index")));
    }

    private static boolean isEmpty(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.findAny().isEmpty();
        }
    }

    /** A line for each damaged file that has a second copy, the index's included. It blocks, and follows {@link #openStore}. */
    List<String> checkCopies() {
        List<String> problems = new ArrayList<>();
        try {
            for (TwinFile twin : TwinFile.in(path)) {
                twin.damaged()
                        .ifPresent(file -> problems.add(
                                "%s: it is damaged or missing. The other copy is whole, and the next start makes this one anew"
                                        .formatted(file.getFileName())));
            }
        } catch (IOException e) {
            throw new UserError("Cannot read %s: %s.".formatted(path, reason(e)), e);
        }
        problems.addAll(requireNonNull(mirrored).check());
        return problems;
    }

    /** Reads a small, private file, and mends it or its copy if need be. */
    public Optional<byte[]> read(String name) {
        var file = new TwinFile(path.resolve(name));
        try {
            Optional<byte[]> stored = file.read();
            if (stored.isPresent() && identity.encrypted()) {
                stored = Optional.of(new Key(secret, "files")
                        .unseal(stored.get())
                        .orElseThrow(() -> new IOException("it is damaged")));
            }
            file.mend();
            return stored;
        } catch (IOException e) {
            throw new UserError("Cannot read %s: %s.".formatted(path.resolve(name), reason(e)), e);
        }
    }

    /** Replaces a small, private file durably. */
    public void write(String name, byte[] content) {
        try {
            writeInClear(name, identity.encrypted() ? new Key(secret, "files").seal(content) : content);
        } catch (IOException e) {
            throw new UserError("Cannot write %s: %s.".formatted(path.resolve(name), reason(e)), e);
        }
    }

    /** The same for a file that is never encrypted. */
    public void writeInClear(String name, byte[] content) throws IOException {
        synchronized (replacing) {
            if (replication == null) {
                new TwinFile(path.resolve(name)).replace(content);
            } else {
                replication.write(name, content);
            }
        }
    }

    public Path path() {
        return path;
    }

    Role role() {
        return identity.role();
    }

    public UUID nodeId() {
        return identity.node();
    }

    @Override
    public void close() {
        try {
            lock.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
