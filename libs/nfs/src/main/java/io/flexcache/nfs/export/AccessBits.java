package io.flexcache.nfs.export;

import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.Permissions;

/** The answer to ACCESS, whose bits versions 3 and 4 share. */
public final class AccessBits {
    public static final int READ = 0x1;
    public static final int LOOKUP = 0x2;
    public static final int MODIFY = 0x4;
    public static final int EXTEND = 0x8;
    public static final int DELETE = 0x10;
    public static final int EXECUTE = 0x20;
    /** Reading, writing and listing extended attributes (RFC 8276). */
    public static final int XATTRS = 0x1c0;

    private static final int XATTR_WRITE = 0x80;

    private AccessBits() {}

    /** The bits that mean something for the inode's type. */
    public static int meaningful(Attributes inode) {
        return READ | MODIFY | EXTEND | XATTRS | (inode.isDirectory() ? LOOKUP | DELETE : EXECUTE);
    }

    public static int granted(Caller caller, Attributes inode, boolean readOnly) {
        int search = inode.isDirectory() ? Ace.EXECUTE : 0;
        int bits = Permissions.allows(caller, inode, Ace.READ_DATA) ? READ | (XATTRS & ~XATTR_WRITE) : 0;
        bits |= Permissions.allows(caller, inode, Ace.EXECUTE) ? LOOKUP | EXECUTE : 0;
        // Writing to a device or a FIFO changes nothing on the volume.
        if (!(readOnly || inode.id().isInSnapshot()) || (inode.type() != FileType.FILE && !inode.isDirectory())) {
            bits |= Permissions.allows(caller, inode, Ace.WRITE_DATA | search) ? MODIFY | EXTEND | XATTR_WRITE : 0;
            bits |= Permissions.allows(caller, inode, Ace.DELETE_CHILD | search) ? DELETE : 0;
        }
        return bits & meaningful(inode);
    }
}
