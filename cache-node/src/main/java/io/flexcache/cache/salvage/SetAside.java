package io.flexcache.cache.salvage;

import io.flexcache.cache.Cache;
import io.flexcache.store.Store;
import io.flexcache.store.data.Extent;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.store.table.Keys;
import io.flexcache.store.table.Row;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Files as the cache last saw them before a revoke, kept until they are salvaged. Only the loop may call it. */
public final class SetAside {
    private static final Logger LOG = Logger.getLogger(SetAside.class.getName());
    private static final char FILES = 's';
    private static final byte[] SALVAGED_TO = Keys.of('t');
    private static final long FIRST_STREAM = Long.MIN_VALUE;

    /** A file to salvage, whose bytes are the stream's. */
    public record File(long stream, InodeId inode, List<Bytes> path, long size, int mode) {}

    private final Cache cache;
    private final Store store;
    private final Map<InodeId, File> moving = new LinkedHashMap<>();
    private long count;

    public SetAside(Cache cache) {
        this.cache = cache;
        store = cache.store();
        for (Row row : store.tables().rows(Keys.of(FILES))) {
            count++;
            if (!new Decoder(row.value()).flag()) {
                startMoving(decode(row));
            }
        }
    }

    /** Call it in the record that discards the inode's delegation. Only regular files have anything to keep. */
    void begin(Attributes inode, List<Bytes> path) {
        if (inode.type() == FileType.FILE && inode.links() > 0) {
            File file = describe(FIRST_STREAM + cache.journal().nextNumber(), inode, path);
            LOG.warning(() -> "A revoke has set %s aside. Recover it with \"flexcache salvage\"."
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
        moving.put(file.inode, file);
        cache.loop().execute(() -> move(file, 0));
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
            moving.remove(file.inode);
            cache.returns().reconsider(file.inode);
        } else {
            cache.loop().execute(() -> move(file, extents.getLast().end()));
        }
    }

    public boolean isMoving(InodeId inode) {
        return moving.containsKey(inode);
    }

    public long count() {
        return count;
    }

    /** Those that are whole. */
    public List<File> files() {
        return store.tables().rows(Keys.of(FILES)).stream()
                .filter(row -> new Decoder(row.value()).flag())
                .map(SetAside::decode)
                .toList();
    }

    /** Where files were last salvaged to, if that folder still holds anything. */
    public @Nullable String salvagedTo() {
        byte[] stored = store.tables().get(SALVAGED_TO);
        Path folder = stored == null ? null : Path.of(new String(stored, StandardCharsets.UTF_8));
        String[] names = folder == null ? null : folder.toFile().list();
        return names == null || names.length == 0 ? null : String.valueOf(folder);
    }

    void forget(File file, Path copiedTo) {
        if (store.tables().get(Keys.of(FILES, file.stream)) != null) {
            count--;
            store.tables().atomically(() -> {
                store.tables()
                        .put(SALVAGED_TO, copiedTo.toAbsolutePath().toString().getBytes(StandardCharsets.UTF_8));
                store.extents().delete(file.stream);
                store.tables().delete(Keys.of(FILES, file.stream));
            });
        }
    }

    private void save(File file, boolean whole) {
        Encoder value = new Encoder()
                .flag(whole)
                .number(file.inode.value())
                .number(file.size)
                .number(file.mode);
        file.path.forEach(value::bytes);
        store.tables().put(Keys.of(FILES, file.stream), value.toArray());
    }

    private static File decode(Row row) {
        var value = new Decoder(row.value());
        value.flag();
        var inode = new InodeId(value.number());
        long size = value.number();
        int mode = value.integer();
        List<Bytes> path = new ArrayList<>();
        while (value.hasMore()) {
            path.add(value.bytes());
        }
        return new File(row.part(0), inode, path, size, mode);
    }
}
