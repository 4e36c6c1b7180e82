package io.flexcache.origin.watch;

import io.flexcache.store.tree.Directories;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.windows.Notice;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads from a change's effects what a watcher would be told. Call it before they are applied. Only the loop may call it. */
final class Happenings {
    /** A notice whose path is one name of the directory. */
    record Happening(InodeId directory, Notice notice) {}

    private final FileTree tree;
    private final Directories directories;

    Happenings(FileTree tree, Directories directories) {
        this.tree = tree;
        this.directories = directories;
    }

    List<Happening> of(List<Effect> effects) {
        List<Effect.RemoveEntry> removed =
                only(Effect.RemoveEntry.class, effects).toList();
        Optional<Effect.AddEntry> added = only(Effect.AddEntry.class, effects).findFirst();
        List<Happening> all = new ArrayList<>();
        if (removed.isEmpty() && added.isEmpty()) {
            boolean ofData =
                    effects.getLast() instanceof Effect.WriteData || effects.getLast() instanceof Effect.PunchHole;
            only(Effect.PutInode.class, effects)
                    .forEach(put ->
                            tree.find(put.inode()).ifPresent(before -> compare(before, put.attributes(), ofData, all)));
            return all;
        }
        // A rename that replaces a file removes that name first.
        boolean renames = !removed.isEmpty()
                && added.isPresent()
                && added.get().inode().equals(removed.getLast().inode());
        for (Effect.RemoveEntry removal : removed) {
            int action = renames && removal.equals(removed.getLast()) ? Notice.RENAMED_FROM : Notice.REMOVED;
            directories
                    .find(removal.inode(), removal.name())
                    .ifPresent(entry -> all.add(named(removal.inode(), entry, action)));
        }
        added.ifPresent(add -> all.add(named(add.inode(), add.entry(), renames ? Notice.RENAMED_TO : Notice.ADDED)));
        return all;
    }

    private static Happening named(InodeId directory, Entry entry, int action) {
        int aspect = entry.type() == FileType.DIRECTORY ? Notice.DIRECTORY_NAME : Notice.FILE_NAME;
        return new Happening(directory, new Notice(List.of(entry.name()), Bytes.EMPTY, action, aspect));
    }

    private void compare(Attributes before, Attributes after, boolean ofData, List<Happening> all) {
        if (before.windows().isStream()) {
            int aspects = (before.size() != after.size() ? Notice.STREAM_SIZE : 0) | (ofData ? Notice.STREAM_WRITE : 0);
            tree.find(before.parent())
                    .flatMap(base -> base.windows().nameOf(before.id()))
                    .ifPresent(name -> add(before.parent(), name, Notice.STREAM_MODIFIED, aspects, all));
            return;
        }
        Set<Bytes> had = before.windows().streams().keySet();
        Set<Bytes> has = after.windows().streams().keySet();
        had.stream()
                .filter(name -> !has.contains(name))
                .forEach(name -> add(after.id(), name, Notice.STREAM_REMOVED, Notice.STREAM_NAME, all));
        has.stream()
                .filter(name -> !had.contains(name))
                .forEach(name -> add(after.id(), name, Notice.STREAM_ADDED, Notice.STREAM_NAME, all));
        boolean protectedAlike = before.mode() == after.mode()
                && before.uid() == after.uid()
                && before.gid() == after.gid()
                && before.acl().equals(after.acl());
        int aspects = (before.size() != after.size() ? Notice.SIZE : 0)
                | (ofData || !before.modified().equals(after.modified()) ? Notice.LAST_WRITE : 0)
                | (after.accessed().equals(before.accessed()) ? 0 : Notice.LAST_ACCESS)
                | (before.created().equals(after.created()) ? 0 : Notice.CREATION)
                | (before.dos() != after.dos() ? Notice.ATTRIBUTES : 0)
                | (before.xattrs().equals(after.xattrs()) ? 0 : Notice.XATTRS)
                | (protectedAlike ? 0 : Notice.SECURITY);
        add(after.id(), Bytes.EMPTY, Notice.MODIFIED, aspects, all);
    }

    /** Of a file with several names, one is told. */
    private void add(InodeId inode, Bytes stream, int action, int aspects, List<Happening> all) {
        if (aspects != 0) {
            directories
                    .link(inode)
                    .ifPresent(link -> all.add(new Happening(
                            link.directory(), new Notice(List.of(link.name()), stream, action, aspects))));
        }
    }

    private static <T extends Effect> Stream<T> only(Class<T> kind, List<Effect> effects) {
        return effects.stream().filter(kind::isInstance).map(kind::cast);
    }
}
