package io.flexcache.store.folder;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.store.Store;
import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.data.BlockReader;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.Snapshot;
import io.flexcache.store.snapshot.Versions;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Reads all of a stopped node's folder against its checksums, and names the paths that are affected. Cold data is not in it. */
public final class Check {
    private static final int BATCH = 256;

    /** How much was read, and a line for each thing that is wrong. */
    public record Report(long inodes, long bytes, List<String> problems) {}

    private final OpenNode node;
    private final Store store;
    private final List<String> problems = new ArrayList<>();
    private long inodes;
    private long bytes;

    private Check(OpenNode node) {
        this.node = node;
        store = node.store();
    }

    /** It changes nothing in the folder. */
    public static Report run(Path data) {
        return run(data, KeyFiles.NONE);
    }

    public static Report run(Path data, KeyFiles keys) {
        try (OpenNode node = OpenNode.inspect(data, keys)) {
            return new Check(node).run();
        }
    }

    private Report run() {
        problems.addAll(node.folder().checkCopies());
        String loss = store.tables().log().loss();
        if (loss != null) {
            problems.add(
                    "log: %s, and so is its echo. The changes from there on are lost; --accept-loss lets the node go on without them"
                            .formatted(loss));
        }
        boolean whole = DataFolder.roleOf(node.folder().path()) == DataFolder.Role.ORIGIN;
        for (List<Attributes> batch = inodesAfter(new InodeId(0));
                !batch.isEmpty();
                batch = inodesAfter(batch.getLast().id())) {
            for (Attributes inode : batch) {
                inodes++;
                if (inode.type() == FileType.FILE) {
                    checkFile(inode, whole);
                } else if (inode.isDirectory() && whole) {
                    checkDirectory(inode);
                }
            }
        }
        onLoop(store.catalog()::all).forEach(this::checkSnapshot);
        return new Report(inodes, bytes, problems);
    }

    private void checkSnapshot(Snapshot snapshot) {
        String where = " in the snapshot \"%s\", and may be in earlier ones".formatted(snapshot.name());
        for (Optional<Versions.Shadow> shadow = shadowAfter(snapshot, new InodeId(0));
                shadow.isPresent();
                shadow = shadowAfter(snapshot, shadow.get().inode())) {
            checkData(shadow.get().inode(), shadow.get().stream(), Long.MAX_VALUE, where);
        }
    }

    private Optional<Versions.Shadow> shadowAfter(Snapshot snapshot, InodeId last) {
        return onLoop(() -> store.versions().shadowAfter(snapshot, last));
    }

    private <T> T onLoop(Supplier<T> work) {
        return node.loop().await(() -> completedFuture(work.get()));
    }

    private List<Attributes> inodesAfter(InodeId last) {
        return onLoop(() -> store.tree().after(last, BATCH));
    }

    /** A cache's file may lack ranges; an origin's may not. */
    private void checkFile(Attributes file, boolean whole) {
        long covered = checkData(file.id(), file.id().value(), file.size(), "");
        if (whole && covered != file.size()) {
            report(file.id(), "%d bytes are missing".formatted(file.size() - covered));
        }
    }

    /** Gives how many bytes the stream's extents cover. */
    private long checkData(InodeId file, long stream, long end, String where) {
        long covered = 0;
        for (List<Extent> batch = extents(stream, 0, end);
                !batch.isEmpty();
                batch = extents(stream, batch.getLast().end(), end)) {
            List<Extent> listed = batch;
            List<Extent> stored = onLoop(() -> listed.stream()
                    .filter(extent -> !(extent.content() instanceof Extent.Hole
                            || store.extentTable().isCold(extent)))
                    .toList());
            covered += batch.stream().mapToLong(Extent::length).sum();
            bytes += stored.stream().mapToLong(Extent::length).sum();
            for (BlockReader.Damage damage :
                    node.loop().await(() -> store.reader().verify(stored))) {
                report(
                        file,
                        "bytes %d to %d are damaged%s"
                                .formatted(
                                        damage.extent().start(), damage.extent().end(), where));
            }
        }
        return covered;
    }

    private List<Extent> extents(long stream, long from, long end) {
        return onLoop(() -> store.extents().list(stream, from, end, BATCH));
    }

    private void checkDirectory(Attributes directory) {
        long count = 0;
        for (List<Entry> batch = entries(directory, 0);
                !batch.isEmpty();
                batch = entries(directory, batch.getLast().cookie())) {
            count += batch.size();
            List<Entry> listed = batch;
            onLoop(() -> listed.stream()
                            .filter(entry -> store.tree().find(entry.inode()).isEmpty())
                            .toList())
                    .forEach(entry -> report(directory.id(), "the name \"%s\" leads nowhere".formatted(entry.name())));
        }
        if (count != directory.entries()) {
            report(directory.id(), "it has %d names and should have %d".formatted(count, directory.entries()));
        }
    }

    private List<Entry> entries(Attributes directory, long afterCookie) {
        return onLoop(() -> store.directories().list(directory.id(), afterCookie, BATCH));
    }

    private void report(InodeId inode, String what) {
        problems.add(onLoop(() -> store.tree().describe(inode)) + ": " + what);
    }
}
