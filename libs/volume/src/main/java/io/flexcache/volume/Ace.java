package io.flexcache.volume;

import java.util.Set;

/**
 * One entry of an access control list, with the numbers of RFC 8881 section 6.2.1.
 *
 * @param who one of the three special names, a user's or group's number in decimal, or a Windows SID that has no number
 */
public record Ace(int type, int flags, int mask, Bytes who) {
    public static final int ALLOW = 0;
    public static final int DENY = 1;

    public static final int FILE_INHERIT = 0x1;
    public static final int DIRECTORY_INHERIT = 0x2;
    public static final int NO_PROPAGATE = 0x4;
    public static final int INHERIT_ONLY = 0x8;
    public static final int IS_GROUP = 0x40;
    public static final int INHERITED = 0x80;

    /** On a directory: list it. */
    public static final int READ_DATA = 0x1;
    /** On a directory: add a file. */
    public static final int WRITE_DATA = 0x2;
    /** On a directory: add a directory. */
    public static final int APPEND_DATA = 0x4;

    public static final int READ_XATTRS = 0x8;
    public static final int WRITE_XATTRS = 0x10;
    public static final int EXECUTE = 0x20;
    public static final int DELETE_CHILD = 0x40;
    public static final int READ_ATTRIBUTES = 0x80;
    public static final int WRITE_ATTRIBUTES = 0x100;
    public static final int DELETE = 0x10000;
    public static final int READ_ACL = 0x20000;
    public static final int WRITE_ACL = 0x40000;
    public static final int WRITE_OWNER = 0x80000;
    public static final int SYNCHRONIZE = 0x100000;

    public static final Bytes OWNER = Bytes.of("OWNER@");
    public static final Bytes GROUP = Bytes.of("GROUP@");
    public static final Bytes EVERYONE = Bytes.of("EVERYONE@");

    /** Windows' name for whoever owns the inode. An entry for it takes the place of what an owner may do anyway. */
    public static final Bytes OWNER_RIGHTS = Bytes.of("S-1-3-4");

    /** Network, Authenticated Users, and the built-in group Users. */
    private static final Set<Bytes> EVERY_USER =
            Set.of(Bytes.of("S-1-5-2"), Bytes.of("S-1-5-11"), Bytes.of("S-1-5-32-545"));

    boolean has(int flag) {
        return (flags & flag) != 0;
    }

    /** Whether it names a role, not a number. */
    public boolean isSpecial() {
        return who.equals(OWNER) || who.equals(GROUP) || who.equals(EVERYONE);
    }

    /** Whether it names somebody as in "S-1-5-18". */
    public boolean isSid() {
        return who.length() > 0 && who.toArray()[0] == 'S';
    }

    /** Whether it names a SID that every user who has logged on has. */
    boolean isEveryUser() {
        return EVERY_USER.contains(who);
    }
}
