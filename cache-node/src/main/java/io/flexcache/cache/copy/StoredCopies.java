package io.flexcache.cache.copy;

import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.table.Tables;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.change.Effect;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Changes copies, and keeps the note of how much of each directory is there. Only the loop may call it. */
public final class StoredCopies {
    /** In place of a cookie: the whole directory. */
    public static final long ALL = Long.MAX_VALUE;

    private final Tables tables;
    private final FileTree tree;

    public StoredCopies(Tables tables, FileTree tree) {
        this.tables = tables;
        this.tree = tree;
    }

    /** The copy has every entry up to this cookie. */
    public long listedUpTo(InodeId directory) {
        return tables.number(CacheSchema.LISTED_UP_TO, directory);
    }

    public boolean isComplete(InodeId directory) {
        return listedUpTo(directory) == ALL;
    }

    public void listed(InodeId directory, long upTo) {
        tables.put(CacheSchema.LISTED_UP_TO, directory, upTo);
    }

    /** For a copy that has no entries. */
    public void reset(Attributes inode) {
        if (inode.isDirectory()) {
            listed(inode.id(), inode.entries() == 0 ? ALL : 0);
        }
    }

    /** Gives the extents of the data written. */
    public List<Extent> apply(List<Effect> effects, long stamp, @Nullable InodeId created) {
        List<Extent> written = new ArrayList<>();
        tables.atomically(FileTree.dataBytes(effects), () -> {
            written.addAll(tree.apply(effects, stamp));
            if (created != null) {
                reset(tree.get(created));
            }
        });
        return written;
    }

    /** The caller sees to it that no delegation is held. */
    public void forget(InodeId id) {
        tree.find(id)
                .ifPresent(inode -> tables.atomically(() -> {
                    tree.delete(inode);
                    if (inode.isDirectory()) {
                        tables.delete(CacheSchema.LISTED_UP_TO, id);
                    }
                }));
    }
}
