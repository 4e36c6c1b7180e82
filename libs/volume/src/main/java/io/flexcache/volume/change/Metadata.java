package io.flexcache.volume.change;

import static io.flexcache.volume.change.Planning.refuseIf;

import io.flexcache.volume.Ace;
import io.flexcache.volume.Acls;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Draft;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mode;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.NewAttributes.Time;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.Volume;
import io.flexcache.volume.WindowsAttributes;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The rules for changing owners, modes, times, access control lists and extended attributes. */
final class Metadata {
    private static final int OWNER_WRITE = 0200;
    private static final int GROUP_EXECUTE = 0010;

    private final Planning plan;

    Metadata(Planning plan) {
        this.plan = plan;
    }

    InodeId set(Mutation.SetAttributes set) {
        Attributes inode = plan.inode(set.inode());
        NewAttributes wanted = set.attributes();
        refuseIf(set.ifChangedAt() != null && !set.ifChangedAt().equals(inode.changed()), Failure.GUARD_FAILED);
        if (wanted.equals(NewAttributes.NONE)) {
            return inode.id();
        }
        checkValues(wanted);
        checkRights(inode, wanted);
        Attributes sized = wanted.size() == null
                ? inode
                : new Content(plan).resized(inode, wanted.size()).build();
        int gid = Objects.requireNonNullElse(wanted.gid(), inode.gid());
        int mode = sized.mode();
        List<Ace> acl = inode.acl();
        if (wanted.mode() != null) {
            mode = withoutForeignSetGid(plan.caller, wanted.mode() & Mode.ALL, gid);
            if (!acl.isEmpty()) {
                acl = Acls.withMode(acl, mode, inode.isDirectory());
            }
        } else if ((wanted.uid() != null || wanted.gid() != null) && !inode.isDirectory()) {
            mode = withoutPrivilege(mode);
        }
        if (wanted.acl() != null) {
            acl = List.copyOf(wanted.acl());
            mode = (mode & ~Mode.PERMISSIONS) | Acls.modeOf(acl);
        }
        int uid = Objects.requireNonNullElse(wanted.uid(), inode.uid());
        boolean writable = wanted.mode() != null && (mode & OWNER_WRITE) != 0;
        WindowsAttributes windows = sized.windows()
                .withDosChanges(sized.windows().dosChanges() & ~(writable ? WindowsAttributes.READ_ONLY : 0));
        Draft changed = sized.edit()
                .windows(acl.equals(inode.acl()) ? windows : windows.withoutControl())
                .uid(uid)
                .gid(gid)
                .mode(mode)
                .acl(acl)
                .accessed(resolve(wanted.accessed(), sized.accessed(), plan.now))
                .modified(resolve(wanted.modified(), sized.modified(), plan.now));
        WindowsMetadata.apply(plan, changed, wanted.windows());
        plan.put(changed);
        new Streams(plan).passOn(inode, uid, gid);
        return inode.id();
    }

    private void checkRights(Attributes inode, NewAttributes wanted) {
        Caller caller = plan.caller;
        if (wanted.size() != null) {
            Permissions.requireWrite(caller, inode);
        }
        // The right to change the owner lets a caller take the inode, and not give it away.
        checkOwners(caller, wanted, caller.hasOpened(Ace.WRITE_OWNER) ? caller.uid() : inode.uid(), inode.gid());
        WindowsMetadata.checkRights(plan, inode, wanted.windows());
        if (Permissions.owns(caller, inode)) {
            return;
        }
        Integer mode = wanted.mode();
        if (mode != null) {
            // Some clients clear the set-id bits themselves before they write.
            boolean dropsPrivilege = mode != inode.mode() && mode == withoutPrivilege(inode.mode());
            refuseIf(!dropsPrivilege || !Permissions.allows(caller, inode, Ace.WRITE_DATA), Failure.NOT_PERMITTED);
        }
        refuseIf(wanted.acl() != null && !may(caller, inode, Ace.WRITE_ACL), Failure.NOT_PERMITTED);
        if (wanted.accessed() instanceof Time.At || wanted.modified() instanceof Time.At) {
            refuseIf(!may(caller, inode, Ace.WRITE_ATTRIBUTES), Failure.NOT_PERMITTED);
        } else if ((wanted.accessed() != null || wanted.modified() != null)
                && !caller.hasOpened(Ace.WRITE_ATTRIBUTES)) {
            Permissions.require(caller, inode, Ace.WRITE_DATA);
        }
    }

    /** Whether the caller owns the inode, or has the right by its list or by an open. */
    static boolean may(Caller caller, Attributes inode, int right) {
        // Who may take the inode could then change its list.
        return Permissions.owns(caller, inode)
                || caller.hasOpened(right == Ace.WRITE_ACL ? right | Ace.WRITE_OWNER : right)
                || Permissions.allows(caller, inode, right);
    }

    InodeId setXattr(Mutation.SetXattr set) {
        Attributes inode = plan.inode(set.inode());
        refuseIf(inode.type() != FileType.FILE && !inode.isDirectory(), Failure.NOT_PERMITTED);
        boolean sticky = inode.isDirectory() && (inode.mode() & Mode.STICKY) != 0;
        refuseIf(sticky && !Permissions.owns(plan.caller, inode), Failure.NOT_PERMITTED);
        if (!plan.caller.hasOpened(Ace.WRITE_XATTRS)) {
            Permissions.require(plan.caller, inode, Ace.WRITE_DATA);
        }
        refuseIf(set.name().length() == 0, Failure.INVALID);
        refuseIf(set.name().length() > Volume.MAX_NAME_BYTES, Failure.NAME_TOO_LONG);

        var xattrs = new HashMap<>(inode.xattrs());
        boolean existed = xattrs.remove(set.name()) != null;
        Bytes value = set.value();
        refuseIf(!existed && (value == null || set.ifExists() == Mutation.IfExists.REQUIRE), Failure.NO_SUCH_XATTR);
        if (value != null) {
            refuseIf(existed && set.ifExists() == Mutation.IfExists.FAIL, Failure.EXISTS);
            xattrs.put(set.name(), value);
            long total = xattrs.entrySet().stream()
                    .mapToLong(e -> (long) e.getKey().length() + e.getValue().length())
                    .sum();
            refuseIf(total > Planner.MAX_XATTR_BYTES, Failure.XATTR_TOO_LARGE);
        }
        plan.put(inode.edit().xattrs(Map.copyOf(xattrs)));
        return inode.id();
    }

    static void checkValues(NewAttributes wanted) {
        refuseIf(wanted.size() != null && wanted.size() < 0, Failure.FILE_TOO_LARGE);
        if (wanted.acl() != null) {
            Acls.check(wanted.acl());
        }
    }

    /** Only root gives an inode away; its owner may pass it to a group of their own. */
    static void checkOwners(Caller caller, NewAttributes wanted, int uid, int gid) {
        Integer newUid = wanted.uid();
        Integer newGid = wanted.gid();
        if (caller.uid() != 0 && (newUid != null || newGid != null)) {
            refuseIf(caller.uid() != uid || (newUid != null && newUid != uid), Failure.NOT_PERMITTED);
            refuseIf(newGid != null && newGid != gid && !Permissions.isMember(caller, newGid), Failure.NOT_PERMITTED);
        }
    }

    /** Without the group's right to execute, the set-gid bit confers nothing, and stays. */
    static int withoutPrivilege(int mode) {
        return mode & ~((mode & GROUP_EXECUTE) != 0 ? Mode.SET_UID | Mode.SET_GID : Mode.SET_UID);
    }

    static int withoutForeignSetGid(Caller caller, int mode, int gid) {
        return caller.uid() == 0 || Permissions.isMember(caller, gid) ? mode : mode & ~Mode.SET_GID;
    }

    static Instant resolve(@Nullable Time wanted, Instant unchanged, Instant now) {
        return switch (wanted) {
            case null -> unchanged;
            case Time.Now _ -> now;
            case Time.At at -> at.instant();
        };
    }
}
