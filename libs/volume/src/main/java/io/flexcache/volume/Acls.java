package io.flexcache.volume;

import static io.flexcache.volume.Ace.ALLOW;
import static io.flexcache.volume.Ace.APPEND_DATA;
import static io.flexcache.volume.Ace.DELETE_CHILD;
import static io.flexcache.volume.Ace.DENY;
import static io.flexcache.volume.Ace.DIRECTORY_INHERIT;
import static io.flexcache.volume.Ace.EVERYONE;
import static io.flexcache.volume.Ace.EXECUTE;
import static io.flexcache.volume.Ace.FILE_INHERIT;
import static io.flexcache.volume.Ace.GROUP;
import static io.flexcache.volume.Ace.INHERIT_ONLY;
import static io.flexcache.volume.Ace.IS_GROUP;
import static io.flexcache.volume.Ace.NO_PROPAGATE;
import static io.flexcache.volume.Ace.OWNER;
import static io.flexcache.volume.Ace.READ_ACL;
import static io.flexcache.volume.Ace.READ_ATTRIBUTES;
import static io.flexcache.volume.Ace.READ_DATA;
import static io.flexcache.volume.Ace.SYNCHRONIZE;
import static io.flexcache.volume.Ace.WRITE_ACL;
import static io.flexcache.volume.Ace.WRITE_ATTRIBUTES;
import static io.flexcache.volume.Ace.WRITE_DATA;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Keeps an access control list and a mode in step, and passes lists on to new inodes (RFC 8881 section 6.4). */
public final class Acls {
    public static final int MAX_ENTRIES = 256;

    private static final int INHERITANCE = FILE_INHERIT | DIRECTORY_INHERIT | NO_PROPAGATE | INHERIT_ONLY;
    private static final int ALWAYS = READ_ATTRIBUTES | READ_ACL | SYNCHRONIZE;
    private static final int GOVERNED_BY_MODE = READ_DATA | WRITE_DATA | APPEND_DATA | EXECUTE | DELETE_CHILD;
    private static final int MAX_ID_DIGITS = 10;
    private static final Pattern SID = Pattern.compile("S-1-[0-9]{1,15}(-[0-9]{1,10}){0,15}");

    /**
     * A named entry's mask holds what is in effect. The rights that the mode withholds from it wait this far up in its
     * flags, where a node that does not know of them grants nothing by them.
     */
    private static final int WITHHELD_SHIFT = 16;

    private static final int WITHHELD = GOVERNED_BY_MODE << WITHHELD_SHIFT;

    private Acls() {}

    /** The inode's list as it is in effect, or one that says what its mode says. */
    public static List<Ace> effective(Attributes inode) {
        return inode.acl().isEmpty()
                ? withMode(List.of(), inode.mode(), inode.isDirectory())
                : inode.acl().stream()
                        .map(ace -> new Ace(ace.type(), ace.flags() & ~WITHHELD, ace.mask(), ace.who()))
                        .toList();
    }

    /** Fails for a list that could not be enforced as it is written. */
    public static void check(List<Ace> acl) {
        if (acl.size() > MAX_ENTRIES) {
            throw new VolumeException(Failure.INVALID, "An ACL holds at most " + MAX_ENTRIES + " entries");
        }
        for (Ace ace : acl) {
            if ((ace.type() != ALLOW && ace.type() != DENY)
                    || !(ace.isSpecial() || isId(ace.who()) || isSid(ace.who()))) {
                throw new VolumeException(Failure.INVALID, "An ACL allows or denies, and names users by number");
            }
        }
    }

    /** Whether an entry may name it as a SID. */
    public static boolean isSid(Bytes who) {
        return SID.matcher(who.toString()).matches();
    }

    private static boolean isId(Bytes who) {
        return who.length() <= MAX_ID_DIGITS && who.toString().matches("0|[1-9][0-9]*");
    }

    /** The nine permission bits that a list stands for. */
    public static int modeOf(List<Ace> acl) {
        return bitsFor(acl, OWNER) << 6 | bitsFor(acl, GROUP) << 3 | bitsFor(acl, EVERYONE);
    }

    private static int bitsFor(List<Ace> acl, Bytes who) {
        int mask = allowed(acl, ace -> ace.who().equals(who) || ace.who().equals(EVERYONE));
        return ((mask & READ_DATA) != 0 ? 4 : 0) | ((mask & WRITE_DATA) != 0 ? 2 : 0) | ((mask & EXECUTE) != 0 ? 1 : 0);
    }

    /** For each bit, the first entry that applies and mentions it decides. */
    static int allowed(List<Ace> acl, Predicate<Ace> applies) {
        int allowed = 0;
        int decided = 0;
        for (Ace ace : acl) {
            if (!ace.has(INHERIT_ONLY) && applies.test(ace)) {
                allowed |= ace.type() == ALLOW ? ace.mask() & ~decided : 0;
                decided |= ace.mask();
            }
        }
        return allowed;
    }

    /** What one octal digit of a mode allows. */
    static int maskOf(int digit, boolean directory) {
        int write = WRITE_DATA | APPEND_DATA | (directory ? DELETE_CHILD : 0);
        return ((digit & 4) != 0 ? READ_DATA : 0) | ((digit & 2) != 0 ? write : 0) | ((digit & 1) != 0 ? EXECUTE : 0);
    }

    /**
     * The list after a chmod. Named entries get no more than the group, until a later chmod gives the group more. What is
     * inherited stays as it was.
     */
    public static List<Ace> withMode(List<Ace> acl, int mode, boolean directory) {
        return withMode(acl, mode, mode, directory);
    }

    /** The same, with named entries held to the group's bits of another mode. */
    public static List<Ace> withMode(List<Ace> acl, int mode, int modeForNamed, boolean directory) {
        int owner = maskOf(mode >> 6, directory);
        int group = maskOf(mode >> 3, directory);
        int other = maskOf(mode, directory);
        var named = new ArrayList<Ace>();
        var inheritable = new ArrayList<Ace>();
        for (Ace ace : acl) {
            if (ace.has(FILE_INHERIT | DIRECTORY_INHERIT)) {
                inheritable.add(new Ace(ace.type(), ace.flags() | INHERIT_ONLY, ace.mask(), ace.who()));
            }
            if (!ace.isSpecial() && !ace.has(INHERIT_ONLY)) {
                named.add(limited(ace, maskOf(modeForNamed >> 3, directory)));
            }
        }
        var result = new ArrayList<Ace>();
        result.add(new Ace(ALLOW, 0, owner | ALWAYS | WRITE_ATTRIBUTES | WRITE_ACL, OWNER));
        deny(result, (group | other) & ~owner, 0, OWNER);
        result.addAll(named);
        result.add(new Ace(ALLOW, IS_GROUP, group | ALWAYS, GROUP));
        deny(result, other & ~group, IS_GROUP, GROUP);
        result.add(new Ace(ALLOW, 0, other | ALWAYS, EVERYONE));
        result.addAll(inheritable);
        return List.copyOf(result);
    }

    private static Ace limited(Ace ace, int most) {
        int flags = ace.flags() & ~(INHERITANCE | WITHHELD);
        if (ace.type() != ALLOW) {
            return new Ace(ace.type(), flags, ace.mask(), ace.who());
        }
        int given = ace.mask() | (ace.flags() & WITHHELD) >> WITHHELD_SHIFT;
        int withheld = given & GOVERNED_BY_MODE & ~most;
        return new Ace(ALLOW, flags | withheld << WITHHELD_SHIFT, given & ~withheld, ace.who());
    }

    /**
     * The mode of a new inode that inherits these entries. They take the umask's place for each of owner, group and others
     * that they name; for the rest it holds, or a folder that is shared with one user would make files that all can write.
     */
    public static int inheritedMode(List<Ace> acl, int mode, int modeBeforeUmask) {
        int named = (names(acl, OWNER) ? 0700 : 0) | (names(acl, GROUP) ? 0070 : 0) | (names(acl, EVERYONE) ? 0007 : 0);
        return (mode & ~named) | (modeBeforeUmask & modeOf(acl));
    }

    private static boolean names(List<Ace> acl, Bytes who) {
        return acl.stream().anyMatch(ace -> !ace.has(INHERIT_ONLY) && ace.who().equals(who));
    }

    private static void deny(List<Ace> acl, int mask, int flags, Bytes who) {
        if (mask != 0) {
            acl.add(new Ace(DENY, flags, mask, who));
        }
    }

    /** The entries that a new inode takes from its directory's list. */
    public static List<Ace> inherited(List<Ace> parent, boolean directory) {
        var result = new ArrayList<Ace>();
        for (Ace ace : parent) {
            boolean applies = ace.has(directory ? DIRECTORY_INHERIT : FILE_INHERIT);
            boolean passesOn = directory && ace.has(FILE_INHERIT | DIRECTORY_INHERIT) && !ace.has(NO_PROPAGATE);
            if (applies || passesOn) {
                int flags = passesOn ? ace.flags() & ~INHERIT_ONLY : ace.flags() & ~INHERITANCE;
                result.add(new Ace(ace.type(), applies ? flags : flags | INHERIT_ONLY, ace.mask(), ace.who()));
            }
        }
        return List.copyOf(result);
    }
}
