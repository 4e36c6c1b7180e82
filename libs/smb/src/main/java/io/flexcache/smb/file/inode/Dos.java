package io.flexcache.smb.file.inode;

import io.flexcache.volume.Attributes;
import io.flexcache.volume.NewWindowsAttributes;

/** The file attributes of MS-FSCC section 2.6. */
public final class Dos {
    public static final int READ_ONLY = 0x1;
    public static final int HIDDEN = 0x2;
    public static final int SYSTEM = 0x4;
    public static final int DIRECTORY = 0x10;
    public static final int ARCHIVE = 0x20;
    public static final int NORMAL = 0x80;
    public static final int TEMPORARY = 0x100;
    public static final int SPARSE = 0x200;
    public static final int REPARSE_POINT = 0x400;
    public static final int OFFLINE = 0x1000;
    public static final int NOT_INDEXED = 0x2000;

    /** Those that a client may simply set. */
    public static final int SETTABLE = READ_ONLY | HIDDEN | SYSTEM | ARCHIVE | TEMPORARY | OFFLINE | NOT_INDEXED;

    private Dos() {}

    public static boolean has(Attributes inode, int attribute) {
        return (inode.dos() & attribute) != 0;
    }

    public static NewWindowsAttributes only(int attributes) {
        return new NewWindowsAttributes(null, null, attributes, null, null);
    }
}
