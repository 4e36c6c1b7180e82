package io.flexcache.volume;

import java.util.List;

/** What a caller may do to an inode, by its access control list or else its mode. Masks are those of {@link Ace}. */
public final class Permissions {
    private static final int NOBODY = 65_534;

    private Permissions() {}

    /** Whether every right in the mask is granted, with no exception for the owner: the answer for an open. */
    public static boolean allows(Caller caller, Attributes inode, int mask) {
        return (granted(caller, inode) & mask) == mask;
    }

    public static void require(Caller caller, Attributes inode, int mask) {
        if (!allows(caller, inode, mask)) {
            throw new VolumeException(Failure.ACCESS_DENIED);
        }
    }

    /**
     * Reading a file's data. A server cannot tell paging a program in from reading it, nor always see that a file was
     * opened before its mode changed, so the right to execute suffices and the owner is always let in.
     */
    public static void requireRead(Caller caller, Attributes file) {
        requireFile(file);
        if (!owns(caller, file) && (granted(caller, file) & (Ace.READ_DATA | Ace.EXECUTE)) == 0) {
            throw new VolumeException(Failure.ACCESS_DENIED);
        }
    }

    /** Changing a file's data. The owner is always let in, as for reading. */
    public static void requireWrite(Caller caller, Attributes file) {
        requireFile(file);
        if (!owns(caller, file)) {
            require(caller, file, Ace.WRITE_DATA);
        }
    }

    public static void requireList(Caller caller, Attributes directory) {
        requireDirectory(directory);
        require(caller, directory, Ace.READ_DATA);
    }

    public static void requireSearch(Caller caller, Attributes directory) {
        requireDirectory(directory);
        require(caller, directory, Ace.EXECUTE);
    }

    /** Whether the caller is the owner, or root. */
    public static boolean owns(Caller caller, Attributes inode) {
        return caller.uid() == 0 || caller.uid() == inode.uid();
    }

    public static boolean isMember(Caller caller, int gid) {
        return caller.gid() == gid || caller.groups().contains(gid);
    }

    public static void requireFile(Attributes inode) {
        if (inode.type() != FileType.FILE) {
            throw new VolumeException(inode.isDirectory() ? Failure.IS_A_DIRECTORY : Failure.INVALID);
        }
    }

    private static void requireDirectory(Attributes inode) {
        if (!inode.isDirectory()) {
            throw new VolumeException(Failure.NOT_A_DIRECTORY);
        }
    }

    private static int granted(Caller caller, Attributes inode) {
        if (inode.type() != FileType.FILE) {
            return grantedByFile(caller, inode);
        }
        int withheld = caller.uid() != 0 && (inode.dos() & WindowsAttributes.READ_ONLY) != 0
                ? Ace.WRITE_DATA | Ace.APPEND_DATA
                : 0;
        return (grantedByFile(caller, inode) & ~withheld) | (caller.opened() & (Ace.READ_DATA | Ace.WRITE_DATA));
    }

    private static int grantedByFile(Caller caller, Attributes inode) {
        if (caller.uid() == 0) {
            boolean executable = inode.isDirectory() || (inode.mode() & 0111) != 0;
            return executable ? ~0 : ~Ace.EXECUTE;
        }
        if (!inode.acl().isEmpty()) {
            return grantedBy(inode.acl(), caller, inode);
        }
        if (caller.uid() == inode.uid()) {
            return Acls.maskOf(inode.mode() >> 6, inode.isDirectory());
        }
        return Acls.maskOf(isMember(caller, inode.gid()) ? inode.mode() >> 3 : inode.mode(), inode.isDirectory());
    }

    /** The rights that a list gives the caller, as if it were the inode's. */
    public static int grantedBy(List<Ace> acl, Caller caller, Attributes inode) {
        return Acls.allowed(acl, ace -> names(ace, caller, inode));
    }

    private static boolean names(Ace ace, Caller caller, Attributes inode) {
        if (ace.isSpecial()) {
            return ace.who().equals(Ace.EVERYONE)
                    || (ace.who().equals(Ace.OWNER) ? caller.uid() == inode.uid() : isMember(caller, inode.gid()));
        }
        if (ace.isSid()) {
            return ace.who().equals(Ace.OWNER_RIGHTS)
                    ? caller.uid() == inode.uid()
                    : ace.isEveryUser() && caller.uid() != NOBODY;
        }
        long id = Long.parseLong(ace.who().toString());
        return id >>> Integer.SIZE == 0
                && (ace.has(Ace.IS_GROUP) ? isMember(caller, (int) id) : caller.uid() == (int) id);
    }
}
