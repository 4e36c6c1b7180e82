package io.flexcache.store.disk;

import static java.util.Objects.requireNonNull;

import io.flexcache.volume.file.DurableFiles;
import io.flexcache.volume.file.Quarantine;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.function.BooleanSupplier;

/**
 * Makes one copy of the index anew from the other's files, each of which is checked first. Commits go on meanwhile, so it
 * copies in rounds, and holds them up only for the last.
 */
final class IndexMending {
    private static final long LAST_ROUND_BYTES = 32 << 20;
    private static final int MAX_ROUNDS = 16;

    private final IndexCopy source;
    private final IndexCopy target;
    private final Lock commits;
    private final BooleanSupplier abandoned;
    private final Path links;
    private final Path draft;

    IndexMending(IndexCopy source, IndexCopy target, Lock commits, BooleanSupplier abandoned) {
        this.source = source;
        this.target = target;
        this.commits = commits;
        this.abandoned = abandoned;
        links = target.folder().resolveSibling("index-links");
        draft = target.folder().resolveSibling("index-draft");
    }

    void run() throws IOException {
        try {
            DurableFiles.deleteFolder(draft);
            DurableFiles.createFolders(draft);
            long copied = Long.MAX_VALUE;
            for (int round = 0; round < MAX_ROUNDS && copied > LAST_ROUND_BYTES; round++) {
                copied = copyWhatIsNew();
            }
            commits.lock();
            try {
                copyWhatIsNew();
                replaceTarget();
            } finally {
                commits.unlock();
            }
        } finally {
            DurableFiles.deleteFolder(links);
            DurableFiles.deleteFolder(draft);
        }
    }

    private long copyWhatIsNew() throws IOException {
        DurableFiles.deleteFolder(links);
        commits.lock();
        try {
            source.makeWritable();
            source.use(database -> {
                database.linkInto(links);
                return links;
            });
        } finally {
            commits.unlock();
        }
        for (Path file : DurableFiles.list(draft)) {
            if (!isTable(file) || !Files.exists(links.resolve(file.getFileName()))) {
                Files.delete(file);
            }
        }
        long copied = 0;
        for (Path file : DurableFiles.list(links)) {
            Path copy = draft.resolve(file.getFileName());
            if (abandoned.getAsBoolean()) {
                throw new IOException("the node is stopping");
            }
            if (!Files.exists(copy)) {
                // A clone that shares the source's blocks would be no second copy.
                try (var bytes = Files.newInputStream(file)) {
                    copied += Files.copy(new BufferedInputStream(bytes), copy);
                }
                DurableFiles.sync(copy);
                if (isTable(copy)) {
                    RocksIndex.verify(copy);
                }
            }
        }
        return copied;
    }

    /** Only these never change. */
    private static boolean isTable(Path file) {
        return file.toString().endsWith(".sst");
    }

    /** A disk that keeps failing would fill up with damaged copies, so once a whole one stands, only the last is kept. */
    private void replaceTarget() throws IOException {
        Path data = requireNonNull(draft.toAbsolutePath().getParent());
        Quarantine quarantine = Quarantine.of(data);
        List<Path> earlier = Files.exists(target.folder())
                ? quarantine.kept(target.folder().getFileName().toString())
                : List.of();
        DurableFiles.syncFolder(draft);
        target.close();
        quarantine.take(target.folder());
        Files.move(draft, target.folder());
        DurableFiles.syncFolder(data);
        target.makeWritable();
        target.setFault(null);
        for (Path folder : earlier) {
            DurableFiles.deleteFolder(folder);
        }
    }
}
