package io.flexcache.node.folder;

import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.identity.map.Shelf;
import io.flexcache.node.audit.AuditLog;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.folder.OpenNode;
import java.util.function.Function;
import java.util.function.Supplier;

/** A running node's data folder: its store, with the store's loop, and its audit log. Any thread may call it. */
public record NodeFolder(OpenNode open, AuditLog audit) implements AutoCloseable {
    /** Opens the folder and makes a node on it. If that fails, the folder is closed again. */
    public static <N> N open(
            Supplier<DataFolder> folder, DataFolder.Role role, long sizeBytes, Function<NodeFolder, N> node) {
        OpenNode open = OpenNode.open(folder, role, sizeBytes);
        try {
            return node.apply(new NodeFolder(open, new AuditLog(open.folder().path(), sizeBytes)));
        } catch (RuntimeException e) {
            open.close();
            throw e;
        }
    }

    /** Where the identity map is kept, which is encrypted if the folder is. */
    public Shelf shelf() {
        return new Shelf(open.folder()::read, open.folder()::write);
    }

    /** Puts the size, the compression and the deduplication into effect. */
    public void apply(Settings settings) {
        open.grow(settings.number(Setting.SIZE));
        audit.grow(settings.number(Setting.SIZE));
        open.compress(settings.isOn(Setting.COMPRESSION));
        open.deduplicate(settings.isOn(Setting.DEDUPLICATION));
    }

    @Override
    public void close() {
        open.close();
        audit.close();
    }
}
