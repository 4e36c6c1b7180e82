package io.flexcache.smb.security;

import io.flexcache.identity.map.Identities;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.security.Descriptor.Item;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Mode;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.NewWindowsAttributes;
import io.flexcache.volume.Permissions;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Inodes' security descriptors, through the identity map as it is at each call. Any thread may call it. */
public final class Descriptors {
    /** The parts of a descriptor that a request may name (MS-DTYP section 2.4.7). */
    public static final int OWNER = 0x1;

    public static final int GROUP = 0x2;
    public static final int DACL = 0x4;
    public static final int SACL = 0x8;

    private final Identities identities;

    public Descriptors(Identities identities) {
        this.identities = identities;
    }

    public byte[] read(Attributes inode, int parts) {
        var trustees = new Trustees(identities.current());
        int stored = inode.windows().control();
        boolean listed = (parts & DACL) != 0;
        boolean none = (stored & Control.NO_LIST) != 0 && inode.acl().equals(Lists.OPEN_TO_ALL);
        return new Descriptor(
                        listed ? Control.DACL_PRESENT | (stored & (Control.AUTO_INHERITED | Control.PROTECTED)) : 0,
                        (parts & OWNER) != 0 ? trustees.user(inode.uid()) : null,
                        (parts & GROUP) != 0 ? trustees.group(inode.gid()) : null,
                        listed && !none ? shown(trustees, inode) : null)
                .encode();
    }

    private static List<Item> shown(Trustees trustees, Attributes inode) {
        return new Lists(trustees, inode.uid(), inode.gid()).shown(Rights.listOf(inode));
    }

    /** What to set so that the inode has those parts of the descriptor, which is the buffer's remaining bytes. */
    public NewAttributes write(Caller caller, Attributes inode, int parts, ByteBuffer descriptor) {
        var trustees = new Trustees(identities.current());
        Descriptor given = Descriptor.decode(descriptor);
        int uid = (parts & OWNER) != 0 ? owner(trustees, caller, given.owner(), inode.uid()) : inode.uid();
        int gid = (parts & GROUP) != 0 ? group(trustees, caller, given.group(), inode.gid()) : inode.gid();
        var owners = new Owners(trustees, uid, gid, inode.isDirectory());
        NewAttributes wanted = NewAttributes.NONE;
        if ((parts & DACL) != 0) {
            boolean inherits = (given.control() & Control.AUTO_INHERIT_REQUIRED) != 0;
            wanted = owners.protect(
                    given.list(),
                    given.control() & (inherits ? Control.PROTECTED | Control.AUTO_INHERITED : Control.PROTECTED));
        } else if ((uid != inode.uid() || gid != inode.gid())
                && inode.windows().control() != 0
                && (inode.windows().control() & Control.NO_LIST) == 0) {
            // On Windows the entries stay with those whom they name.
            wanted = owners.protect(shown(trustees, inode), inode.windows().control());
        }
        return wanted.withOwners(uid == inode.uid() ? null : uid, gid == inode.gid() ? null : gid);
    }

    /** The owners, mode and list of a new inode. Where neither its maker nor Windows' inheritance gives a list, it is made as over NFS with a umask of 022. */
    public NewAttributes forNew(
            Caller caller, Attributes parent, boolean isDirectory, @Nullable ByteBuffer descriptor) {
        NewAttributes posix = new NewAttributes(
                isDirectory ? 0755 : 0644, null, null, null, null, null, null, isDirectory ? 0777 : 0666);
        boolean inheritsAsWindows = (parent.windows().control() & Control.SET_BY_WINDOWS) != 0;
        if (descriptor == null && !inheritsAsWindows) {
            return posix;
        }
        var trustees = new Trustees(identities.current());
        Descriptor given = descriptor == null ? new Descriptor(0, null, null, null) : Descriptor.decode(descriptor);
        int usualGid = (parent.mode() & Mode.SET_GID) != 0 ? parent.gid() : caller.gid();
        int uid = owner(trustees, caller, given.owner(), caller.uid());
        int gid = group(trustees, caller, given.group(), usualGid);
        var owners = new Owners(trustees, uid, gid, isDirectory);
        int automatic = parent.windows().control() & Control.AUTO_INHERITED;
        List<Item> inherited = owners.inheritance(automatic != 0).from(shown(trustees, parent));
        NewAttributes wanted;
        if ((given.control() & Control.DACL_PRESENT) == 0) {
            wanted = inherited.isEmpty() || !inheritsAsWindows ? posix : owners.protect(inherited, automatic);
        } else if (given.list() == null || automatic == 0 || (given.control() & Control.PROTECTED) != 0) {
            wanted = owners.protect(given.list(), given.control() & Control.PROTECTED);
        } else {
            wanted = owners.protect(
                    Stream.concat(given.list().stream().filter(item -> !item.has(Item.INHERITED)), inherited.stream())
                            .toList(),
                    automatic);
        }
        return wanted.withOwners(uid == caller.uid() ? null : uid, gid == usualGid ? null : gid);
    }

    /** Root may name any user; another may only take the inode. */
    private static int owner(Trustees trustees, Caller caller, @Nullable String sid, int present) {
        if (sid == null) {
            return present;
        }
        int uid = (sid.equals(Sid.ADMINISTRATORS) || sid.equals(Sid.SYSTEM) ? Optional.of(0) : trustees.uid(sid))
                .orElseThrow(() -> new Refusal(Status.INVALID_OWNER));
        Status.INVALID_OWNER.raiseIf(uid != present && uid != caller.uid() && caller.uid() != 0);
        return uid;
    }

    /** Windows sends its own primary group with any copied descriptor, and means nothing by it. One that cannot be had is left out. */
    private static int group(Trustees trustees, Caller caller, @Nullable String sid, int present) {
        return Optional.ofNullable(sid)
                .flatMap(trustees::gid)
                .filter(gid -> caller.uid() == 0 || Permissions.isMember(caller, gid))
                .orElse(present);
    }

    private record Owners(Trustees trustees, int uid, int gid, boolean isDirectory) {
        Inheritance inheritance(boolean marksInherited) {
            return new Inheritance(trustees.user(uid), trustees.group(gid), isDirectory, marksInherited);
        }

        NewAttributes protect(@Nullable List<Item> list, int control) {
            List<Ace> acl = list == null
                    ? Lists.OPEN_TO_ALL
                    : new Lists(trustees, uid, gid).stored(inheritance(false).resolved(list));
            return new NewAttributes(null, null, null, null, null, null, acl)
                    .with(new NewWindowsAttributes(
                            null,
                            null,
                            null,
                            control | Control.SET_BY_WINDOWS | (list == null ? Control.NO_LIST : 0),
                            null));
        }
    }
}
