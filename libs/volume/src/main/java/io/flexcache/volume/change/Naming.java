package io.flexcache.volume.change;

import static io.flexcache.volume.change.Planning.refuseIf;

import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Draft;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mode;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.Terms;
import io.flexcache.volume.VolumeException;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/** The rules for giving, taking and moving names. */
final class Naming {
    private static final Set<Bytes> DOTS = Set.of(Bytes.of("."), Bytes.of(".."));

    private final Planning plan;

    Naming(Planning plan) {
        this.plan = plan;
    }

    static boolean isDots(Bytes name) {
        return DOTS.contains(name);
    }

    InodeId link(Mutation.Link link) {
        refuseIf(plan.entry(link.directory(), link.name()).isPresent() || isDots(link.name()), Failure.EXISTS);
        requireMayAdd(link.directory(), FileType.FILE);
        Attributes inode = plan.inode(link.inode());
        refuseIf(inode.isDirectory(), Failure.IS_A_DIRECTORY);
        refuseIf(inode.links() == 0, Failure.NO_SUCH_NAME);
        refuseIf(inode.links() >= Planner.MAX_LINKS, Failure.TOO_MANY_LINKS);
        refuseIf(inode.windows().isStream(), Failure.INVALID);
        plan.put(reprieved(inode).links(inode.links() + 1));
        addEntry(link.directory(), link.name(), inode.id(), inode.type());
        return inode.id();
    }

    InodeId remove(Mutation.Remove remove) {
        Entry entry = existing(remove.directory(), remove.name());
        plan.requireMeant(entry.inode());
        requireMayDelete(remove.directory(), entry);
        Boolean expected = remove.isDirectory();
        unlink(remove.directory(), entry, expected == null ? entry.type() == FileType.DIRECTORY : expected);
        return entry.inode();
    }

    InodeId rename(Mutation.Rename rename) {
        InodeId from = rename.fromDirectory();
        InodeId to = rename.toDirectory();
        Optional<Entry> target = plan.entry(to, rename.toName());
        Entry source = existing(from, rename.fromName());
        refuseIf(isDots(rename.toName()), Failure.INVALID);
        plan.requireMeant(source.inode());
        Attributes moved = plan.inode(source.inode());
        boolean changesCase = from.equals(to)
                && target.equals(Optional.of(source))
                && !source.name().equals(rename.toName());
        Optional<Entry> replaced = changesCase ? Optional.empty() : target;
        refuseIf(
                plan.has(Terms.Rule.KEEPS_TARGET)
                        && replaced.isPresent()
                        && !(from.equals(to) && replaced.get().equals(source)),
                Failure.EXISTS);
        if (replaced.isPresent() && replaced.get().inode().equals(moved.id())) {
            return moved.id();
        }
        boolean changesParent = moved.isDirectory() && !from.equals(to);
        if (changesParent) {
            requireRootedOutside(moved.id(), from, to);
        }
        requireMayDelete(from, source);
        requireMayAdd(to, moved.type());
        if (replaced.isPresent()) {
            requireMayDelete(to, replaced.get());
            unlink(to, replaced.get(), moved.isDirectory());
        }
        if (changesParent && !plan.isOpenToDelete(moved.id())) {
            // Its ".." is rewritten.
            Permissions.require(plan.caller, moved, Ace.WRITE_DATA);
        }
        plan.put(reprieved(moved).parent(changesParent ? to : moved.parent()));
        removeEntry(from, source);
        addEntry(to, rename.toName(), moved.id(), moved.type());
        return moved.id();
    }

    /** Who gives a doomed file a new name means to keep it. */
    private static Draft reprieved(Attributes inode) {
        return inode.edit().windows(inode.windows().withDoomed(false));
    }

    /** An older cache's moves could arrive out of order and leave folders in a loop, where the moved one would be lost. */
    private void requireRootedOutside(InodeId moved, InodeId from, InodeId to) {
        Set<InodeId> passed = new HashSet<>(Set.of(moved));
        for (InodeId above = to; !above.equals(from) && !above.equals(InodeId.ROOT); above = plan.parentOf(above)) {
            refuseIf(!passed.add(above), Failure.INVALID);
        }
    }

    void requireMayAdd(InodeId id, FileType type) {
        Attributes directory = plan.inode(id);
        refuseIf(directory.links() == 0, Failure.NO_SUCH_NAME);
        refuseIf(directory.windows().doomed(), Failure.ACCESS_DENIED);
        Permissions.require(plan.caller, directory, type == FileType.DIRECTORY ? Ace.APPEND_DATA : Ace.WRITE_DATA);
    }

    void addEntry(InodeId directory, Bytes name, InodeId inode, FileType type) {
        long cookie = plan.inode(directory).lastCookie() + 1;
        plan.put(counted(directory, type, 1).lastCookie(cookie));
        plan.add(new Effect.AddEntry(directory, new Entry(name, inode, type, cookie)));
    }

    private Entry existing(InodeId directory, Bytes name) {
        Optional<Entry> entry = plan.entry(directory, name);
        refuseIf(isDots(name), Failure.INVALID);
        return entry.orElseThrow(() -> new VolumeException(Failure.NO_SUCH_NAME));
    }

    private void requireMayDelete(InodeId id, Entry entry) {
        Attributes directory = plan.inode(id);
        Attributes child = plan.inode(entry.inode());
        if (plan.settles(child.id())
                || plan.isOpenToDelete(child.id())
                || Permissions.allows(plan.caller, child, Ace.DELETE)) {
            return;
        }
        Permissions.require(plan.caller, directory, Ace.DELETE_CHILD);
        boolean ownsEither = Permissions.owns(plan.caller, directory) || Permissions.owns(plan.caller, child);
        refuseIf((directory.mode() & Mode.STICKY) != 0 && !ownsEither, Failure.NOT_PERMITTED);
    }

    private void unlink(InodeId directory, Entry entry, boolean expectDirectory) {
        Attributes child = plan.inode(entry.inode());
        refuseIf(
                child.isDirectory() != expectDirectory,
                expectDirectory ? Failure.NOT_A_DIRECTORY : Failure.IS_A_DIRECTORY);
        refuseIf(child.entries() > 0, Failure.NOT_EMPTY);
        int links = child.isDirectory() ? 0 : child.links() - 1;
        plan.put(reprieved(child).links(links));
        if (links == 0) {
            new Streams(plan).discardAll(child);
        }
        removeEntry(directory, entry);
    }

    private void removeEntry(InodeId directory, Entry entry) {
        plan.put(counted(directory, entry.type(), -1));
        plan.add(new Effect.RemoveEntry(directory, entry.name()));
    }

    private Draft counted(InodeId id, FileType childType, int step) {
        return plan.inode(id).edit().countName(childType, step).modified(plan.now);
    }
}
