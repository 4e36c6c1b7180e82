package io.flexcache.cache.salvage;

import io.flexcache.cache.delegation.Returns;
import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.cache.schema.CacheSchema.AsideFile;
import io.flexcache.store.Store;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.table.Row;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.nio.file.Path;
import java.util.List;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Files as the cache last saw them before a revoke, kept until they are salvaged. Only the loop may call it. */
public final class SetAside {
    private static final Logger LOG = Logger.getLogger(SetAside.class.getName());
    private static final long FIRST_STREAM = Long.MIN_VALUE;

    /** A file to salvage, whose bytes are the stream's. */
    public record File(long stream, InodeId inode, List<Bytes> path, long size, int mode) {}

    private final Loop loop;
    private final Store store;
    private final Journal journal;
    private final Returns returns;
    private long count;
    private int moving;

    public SetAside(Loop loop, Store store, Journal journal, Returns returns) {
        this.loop = loop;
        this.store = store;
        this.journal = journal;
        this.returns = returns;
        for (Row<Long, AsideFile> row : store.tables().rows(CacheSchema.SET_ASIDE.all())) {
            count++;
            if (!row.value().whole()) {
                startMoving(decode(row));
            }
        }
    }

    /** Call it in the record that discards the inode's delegation. Only regular files have anything to keep. */
    void begin(Attributes inode, List<Bytes> path) {
        if (inode.type() == FileType.FILE && inode.links() > 0) {
            File file = describe(FIRST_STREAM + journal.nextNumber(), inode, path);
            LOG.warning(() ->
                    "The origin lacks the cache's state of %s, which is set aside. Recover it with \"flexcache salvage\"."
                            .formatted(FileTree.describe(file.path)));
            save(file, false);
            count++;
            startMoving(file);
        }
    }

    static File describe(long stream, Attributes inode, List<Bytes> path) {
        return new File(stream, inode.id(), path, inode.size(), inode.mode());
    }

    private void startMoving(File file) {
        moving++;
        returns.pin(file.inode);
        loop.execute(() -> move(file, 0));
    }

    /** Hands the inode's extents to the file's own stream, a step at a time. */
    private void move(File file, long from) {
        if (!store.isReadyFor(List.of(file.inode))) {
            Futures.always(store.progress(), () -> move(file, from));
            return;
        }
        List<Extent> extents = store.extents()
                .list(file.inode.value(), from, Long.MAX_VALUE, store.geometry().rowsPerStep());
        store.tables().atomically(() -> {
            for (Extent extent : extents) {
                store.extents().remove(extent);
                store.extents().add(new Extent(file.stream, extent.start(), extent.end(), extent.content(), 0));
            }
            save(file, extents.isEmpty());
        });
        if (extents.isEmpty()) {
            moving--;
            returns.unpin(file.inode);
        } else {
            loop.execute(() -> move(file, extents.getLast().end()));
        }
    }

    /** Whether some file's extents are still with its inode. */
    boolean isMoving() {
        return moving > 0;
    }

    public long count() {
        return count;
    }

    /** Those that are whole. */
    public List<File> files() {
        return store.tables().rows(CacheSchema.SET_ASIDE.all()).stream()
                .filter(row -> row.value().whole())
                .map(SetAside::decode)
                .toList();
    }

    /** Where files were last salvaged to, if that folder still holds anything. */
    public @Nullable String salvagedTo() {
        String stored = store.tables().get(CacheSchema.SALVAGED_TO);
        Path folder = stored == null ? null : Path.of(stored);
        String[] names = folder == null ? null : folder.toFile().list();
        return names == null || names.length == 0 ? null : String.valueOf(folder);
    }

    void forget(File file, Path copiedTo) {
        if (store.tables().contains(CacheSchema.SET_ASIDE, file.stream)) {
            count--;
            store.tables().atomically(() -> {
                store.tables()
                        .put(CacheSchema.SALVAGED_TO, copiedTo.toAbsolutePath().toString());
                store.extents().delete(file.stream);
                store.tables().delete(CacheSchema.SET_ASIDE, file.stream);
            });
        }
    }

    private void save(File file, boolean whole) {
        store.tables()
                .put(
                        CacheSchema.SET_ASIDE,
                        file.stream,
                        new AsideFile(whole, file.inode, file.size, file.mode, file.path));
    }

    private static File decode(Row<Long, AsideFile> row) {
        AsideFile stored = row.value();
        return new File(row.key(), stored.inode(), stored.path(), stored.size(), stored.mode());
    }
}
