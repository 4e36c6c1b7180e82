package io.flexcache.identity.map;

import io.flexcache.volume.UserError;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One user. The constructor throws a {@link UserError} for what {@link Rules} refuses.
 *
 * @param groups those beside the primary one
 * @param principals when empty, the user is the principal of the same name in the node's own realm
 * @param password what an SMB logon without Kerberos is checked against, if the user may make one
 */
public record User(
        String name,
        int uid,
        int gid,
        List<Integer> groups,
        List<String> principals,
        String sid,
        Source source,
        @Nullable NtHash password) {
    public static final int MAX_GROUPS = 1024;
    public static final int MAX_PRINCIPALS = 256;

    /** An empty SID becomes the one that Windows and Samba know Unix users by. */
    public User {
        Rules.name(name);
        groups = groups.stream().distinct().toList();
        principals = principals.stream().distinct().toList();
        if (groups.size() > MAX_GROUPS || principals.size() > MAX_PRINCIPALS) {
            throw new UserError("the user %s has more than %d groups or %d principals"
                    .formatted(Rules.quoted(name), MAX_GROUPS, MAX_PRINCIPALS));
        }
        principals.forEach(Rules::principal);
        sid = sid.isEmpty() ? "S-1-22-1-" + Integer.toUnsignedString(uid) : sid;
        Rules.sid(sid);
    }

    /** Without a password. */
    public User(
            String name, int uid, int gid, List<Integer> groups, List<String> principals, String sid, Source source) {
        this(name, uid, gid, groups, principals, sid, source, null);
    }

    public User withPassword(@Nullable NtHash next) {
        return new User(name, uid, gid, groups, principals, sid, source, next);
    }
}
