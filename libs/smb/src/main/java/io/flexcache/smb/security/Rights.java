package io.flexcache.smb.security;

import io.flexcache.volume.Ace;
import io.flexcache.volume.Acls;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Mode;
import io.flexcache.volume.Permissions;
import java.util.List;

/** What a caller may open an inode for. */
public final class Rights {
    /** Windows lets the owner read and change the list, unless it has an entry for the owner's rights. */
    private static final int OF_THE_OWNER = AccessMask.READ_CONTROL | AccessMask.WRITE_DAC;

    /** Who is denied only reading, or only writing, still needs these for the other. */
    private static final int OF_EVERY_OPEN =
            AccessMask.READ_ATTRIBUTES | AccessMask.READ_CONTROL | AccessMask.SYNCHRONIZE;

    private Rights() {}

    /** The most that the list grants. The read-only attribute is not looked at, nor the directory. */
    public static int of(Caller caller, Attributes inode) {
        if (caller.uid() == 0) {
            return AccessMask.ALL;
        }
        boolean limitsOwner = inode.acl().stream()
                .anyMatch(ace -> ace.who().equals(Ace.OWNER_RIGHTS) && (ace.flags() & Ace.INHERIT_ONLY) == 0);
        int granted = Permissions.grantedBy(listOf(inode), caller, inode)
                | (caller.uid() == inode.uid() && !limitsOwner ? OF_THE_OWNER : 0);
        return granted & AccessMask.ALL;
    }

    /** Whether the directory lets the caller remove or rename the inode, whatever the inode's own list says. */
    public static boolean mayDeleteFrom(Caller caller, Attributes directory, Attributes inode) {
        return Permissions.allows(caller, directory, Ace.DELETE_CHILD)
                && ((directory.mode() & Mode.STICKY) == 0
                        || Permissions.owns(caller, directory)
                        || Permissions.owns(caller, inode));
    }

    /**
     * The inode's list. One that Windows has not set is silent on rights that POSIX ties to reading, writing or owning, and
     * Windows' programs ask for those with every open.
     */
    static List<Ace> listOf(Attributes inode) {
        List<Ace> list = Acls.effective(inode);
        return (inode.windows().control() & Control.SET_BY_WINDOWS) != 0
                ? list
                : list.stream().map(ace -> completed(ace, !inode.isDirectory())).toList();
    }

    /** Windows has no bit that makes a file a program, and the right to run one lets a client do no more than read it. */
    private static Ace completed(Ace ace, boolean ofFile) {
        int implied =
                ((ace.mask() & AccessMask.READ_DATA) != 0 ? AccessMask.READING | (ofFile ? AccessMask.EXECUTE : 0) : 0)
                        | ((ace.mask() & AccessMask.WRITE_DATA) != 0
                                ? (AccessMask.WRITING & ~AccessMask.APPEND_DATA)
                                        | (ofFile ? AccessMask.DELETE_CHILD : 0)
                                : 0);
        int added = ace.type() == Ace.ALLOW
                ? implied | (ace.who().equals(Ace.OWNER) ? AccessMask.WRITE_OWNER : 0)
                : implied & ~OF_EVERY_OPEN;
        return new Ace(ace.type(), ace.flags(), ace.mask() | added, ace.who());
    }
}
