package io.flexcache.nfs.v4;

import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** The file attributes that are supported, in the order of their numbers (RFC 8881 section 5). */
enum Attribute {
    SUPPORTED_ATTRS(0),
    TYPE(1),
    FH_EXPIRE_TYPE(2),
    CHANGE(3),
    SIZE(4),
    LINK_SUPPORT(5),
    SYMLINK_SUPPORT(6),
    NAMED_ATTR(7),
    FSID(8),
    UNIQUE_HANDLES(9),
    LEASE_TIME(10),
    RDATTR_ERROR(11),
    ACL(12),
    ACLSUPPORT(13),
    CANSETTIME(15),
    CASE_INSENSITIVE(16),
    CASE_PRESERVING(17),
    CHOWN_RESTRICTED(18),
    FILEHANDLE(19),
    FILEID(20),
    FILES_AVAIL(21),
    FILES_FREE(22),
    FILES_TOTAL(23),
    HOMOGENEOUS(26),
    MAXFILESIZE(27),
    MAXLINK(28),
    MAXNAME(29),
    MAXREAD(30),
    MAXWRITE(31),
    MODE(33),
    NO_TRUNC(34),
    NUMLINKS(35),
    OWNER(36),
    OWNER_GROUP(37),
    RAWDEV(41),
    SPACE_AVAIL(42),
    SPACE_FREE(43),
    SPACE_TOTAL(44),
    SPACE_USED(45),
    TIME_ACCESS(47),
    TIME_ACCESS_SET(48),
    TIME_CREATE(50),
    TIME_DELTA(51),
    TIME_METADATA(52),
    TIME_MODIFY(53),
    TIME_MODIFY_SET(54),
    MOUNTED_ON_FILEID(55),
    SUPPATTR_EXCLCREAT(75),
    CLONE_BLKSIZE(77),
    CHANGE_ATTR_TYPE(79),
    MODE_UMASK(81),
    XATTR_SUPPORT(82),
    OPEN_ARGUMENTS(86);

    static final Set<Attribute> WRITE_ONLY = EnumSet.of(TIME_ACCESS_SET, TIME_MODIFY_SET, MODE_UMASK);
    static final Set<Attribute> SETTABLE =
            EnumSet.of(SIZE, ACL, MODE, OWNER, OWNER_GROUP, TIME_ACCESS_SET, TIME_MODIFY_SET, MODE_UMASK);
    static final Set<Attribute> OF_SPACE =
            EnumSet.of(FILES_AVAIL, FILES_FREE, FILES_TOTAL, SPACE_AVAIL, SPACE_FREE, SPACE_TOTAL);

    private static final List<Set<Attribute>> BY_MINOR_VERSION = List.of(
            EnumSet.range(SUPPORTED_ATTRS, MOUNTED_ON_FILEID),
            EnumSet.range(SUPPORTED_ATTRS, SUPPATTR_EXCLCREAT),
            EnumSet.allOf(Attribute.class));
    private static final int WORDS = 3;
    private static final int MAX_WORDS = 64;

    private final int number;

    Attribute(int number) {
        this.number = number;
    }

    /** A bitmap as it came: the attributes that we have, and whether it named any others. */
    record Wanted(Set<Attribute> known, boolean hasUnknown) {}

    static Set<Attribute> supported(int minorVersion) {
        return BY_MINOR_VERSION.get(minorVersion);
    }

    static Set<Attribute> settable(int minorVersion) {
        Set<Attribute> settable = EnumSet.copyOf(SETTABLE);
        settable.retainAll(supported(minorVersion));
        return settable;
    }

    static Wanted decode(XdrReader in, int minorVersion) {
        var words = new int[WORDS];
        int bits = 0;
        for (int i = 0, count = in.atMost(MAX_WORDS); i < count; i++) {
            int word = in.int32();
            bits += Integer.bitCount(word);
            if (i < WORDS) {
                words[i] = word;
            }
        }
        var known = EnumSet.noneOf(Attribute.class);
        for (Attribute attribute : supported(minorVersion)) {
            if ((words[attribute.number / Integer.SIZE] >>> (attribute.number % Integer.SIZE) & 1) != 0) {
                known.add(attribute);
            }
        }
        return new Wanted(known, bits > known.size());
    }

    static XdrWriter encode(XdrWriter out, Set<Attribute> attributes) {
        var words = new int[WORDS];
        int count = 0;
        for (Attribute attribute : attributes) {
            words[attribute.number / Integer.SIZE] |= 1 << (attribute.number % Integer.SIZE);
            count = Math.max(count, attribute.number / Integer.SIZE + 1);
        }
        out.int32(count);
        for (int i = 0; i < count; i++) {
            out.int32(words[i]);
        }
        return out;
    }
}
