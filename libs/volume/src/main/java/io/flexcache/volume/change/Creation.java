package io.flexcache.volume.change;

import static io.flexcache.volume.change.Planning.refuseIf;

import io.flexcache.volume.Ace;
import io.flexcache.volume.Acls;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Draft;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mode;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Permissions;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** The rules for making an inode. */
final class Creation {
    private static final long DIRECTORY_BYTES = 4096;
    /** Cookies 1 and 2 stand for "." and "..". */
    private static final long RESERVED_COOKIES = 2;

    private final Planning plan;

    Creation(Planning plan) {
        this.plan = plan;
    }

    static Draft blank(InodeId id, FileType type, Instant now) {
        boolean directory = type == FileType.DIRECTORY;
        long size = directory ? DIRECTORY_BYTES : 0;
        return new Attributes(
                        id,
                        type,
                        0,
                        0,
                        0,
                        directory ? 2 : 1,
                        size,
                        size,
                        0,
                        now,
                        now,
                        now,
                        now,
                        Planning.nextChange(0, now),
                        InodeId.ROOT,
                        InodeId.ROOT,
                        0,
                        directory ? RESERVED_COOKIES : 0,
                        Bytes.EMPTY,
                        Bytes.EMPTY,
                        List.of(),
                        Map.of())
                .edit();
    }

    InodeId create(Mutation.Create create) {
        Optional<Entry> existing = plan.entry(create.directory(), create.name());
        refuseIf(Naming.isDots(create.name()), Failure.EXISTS);
        if (existing.isPresent()) {
            return reuse(create, existing.get());
        }
        var naming = new Naming(plan);
        naming.requireMayAdd(create.directory(), create.type());
        Attributes parent = plan.inode(create.directory());
        int parentGroup = (parent.mode() & Mode.SET_GID) != 0 ? parent.gid() : plan.caller.gid();
        check(create, parentGroup);

        NewAttributes wanted = create.attributes();
        int gid = Objects.requireNonNullElse(wanted.gid(), parentGroup);
        InodeId id = plan.allocate();
        boolean startsTopFolder =
                create.type() == FileType.DIRECTORY && parent.id().equals(InodeId.ROOT);
        Draft inode = blank(id, create.type(), plan.now)
                .uid(Objects.requireNonNullElse(wanted.uid(), plan.caller.uid()))
                .gid(gid)
                .parent(parent.id())
                .topFolder(startsTopFolder ? id : parent.topFolder())
                .accessed(Metadata.resolve(wanted.accessed(), plan.now, plan.now))
                .modified(Metadata.resolve(wanted.modified(), plan.now, plan.now));
        WindowsMetadata.apply(plan, inode, wanted.windows());
        switch (create.type()) {
            case FILE ->
                inode.size(Objects.requireNonNullElse(wanted.size(), 0L)).createVerifier(create.verifier());
            case SYMLINK -> inode.target(create.target()).size(create.target().length());
            case BLOCK_DEVICE, CHARACTER_DEVICE -> inode.device(create.device());
            case DIRECTORY, SOCKET, FIFO -> {}
        }
        plan.put(
                create.type() == FileType.SYMLINK ? inode.mode(Mode.PERMISSIONS) : protect(inode, create, parent, gid));
        naming.addEntry(parent.id(), create.name(), id, create.type());
        return id;
    }

    private void check(Mutation.Create create, int gid) {
        NewAttributes wanted = create.attributes();
        Metadata.checkValues(wanted);
        Metadata.checkOwners(plan.caller, wanted, plan.caller.uid(), gid);
        boolean device = create.type() == FileType.BLOCK_DEVICE || create.type() == FileType.CHARACTER_DEVICE;
        refuseIf(device && plan.caller.uid() != 0, Failure.NOT_PERMITTED);
        if (create.type() == FileType.SYMLINK) {
            refuseIf(create.target().length() == 0, Failure.INVALID);
            refuseIf(create.target().length() > Planner.MAX_TARGET_BYTES, Failure.NAME_TOO_LONG);
        }
    }

    /** Gives the new inode its mode and access control list (RFC 8881 section 6.4.3). */
    private Draft protect(Draft inode, Mutation.Create create, Attributes parent, int gid) {
        boolean directory = create.type() == FileType.DIRECTORY;
        Integer wantedMode = create.attributes().mode();
        List<Ace> wantedAcl = create.attributes().acl();
        int mode = Objects.requireNonNullElse(wantedMode, directory ? 0755 : 0600) & Mode.ALL;
        if (directory) {
            mode |= parent.mode() & Mode.SET_GID;
        } else {
            mode = Metadata.withoutForeignSetGid(plan.caller, mode, gid);
        }
        List<Ace> acl = wantedAcl != null ? wantedAcl : Acls.inherited(parent.acl(), directory);
        if (wantedAcl == null && !acl.isEmpty()) {
            Integer asked = create.attributes().modeBeforeUmask();
            int inherited = asked == null ? mode : Acls.inheritedMode(acl, mode, asked);
            return inode.mode(inherited)
                    .acl(Acls.withMode(acl, inherited, Objects.requireNonNullElse(asked, mode), directory));
        }
        return inode.mode(acl.isEmpty() ? mode : (mode & ~Mode.PERMISSIONS) | Acls.modeOf(acl))
                .acl(List.copyOf(acl));
    }

    private InodeId reuse(Mutation.Create create, Entry entry) {
        refuseIf(create.type() != FileType.FILE || entry.type() != FileType.FILE, Failure.EXISTS);
        boolean exclusive = create.ifExists() != Mutation.IfExists.USE;
        refuseIf(exclusive && create.verifier().length() == 0, Failure.EXISTS);
        Attributes file = plan.inode(entry.inode());
        Long size = create.attributes().size();
        if (exclusive) {
            boolean retry = file.createVerifier().equals(create.verifier()) && Permissions.owns(plan.caller, file);
            refuseIf(!retry, Failure.EXISTS);
        } else if (size != null) {
            Metadata.checkValues(create.attributes());
            Permissions.require(plan.caller, file, Ace.WRITE_DATA);
            plan.put(new Content(plan).resized(file, size));
        }
        return file.id();
    }
}
