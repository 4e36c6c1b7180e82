package io.flexcache.smb.security;

import io.flexcache.identity.map.Group;
import io.flexcache.identity.map.IdentityMap;
import io.flexcache.identity.map.User;
import java.util.Optional;

/** Users and groups between their numbers and their SIDs. One that the map lacks has the SID that Samba gives a Unix number. */
record Trustees(IdentityMap map) {
    private static final String UNIX_USERS = "S-1-22-1-";
    private static final String UNIX_GROUPS = "S-1-22-2-";

    String user(int uid) {
        return map.user(uid).map(User::sid).orElse(UNIX_USERS + Integer.toUnsignedString(uid));
    }

    String group(int gid) {
        return map.group(gid).map(Group::sid).orElse(UNIX_GROUPS + Integer.toUnsignedString(gid));
    }

    Optional<Integer> uid(String sid) {
        return map.userOfSid(sid).map(User::uid).or(() -> number(sid, UNIX_USERS));
    }

    Optional<Integer> gid(String sid) {
        return map.groupOfSid(sid).map(Group::gid).or(() -> number(sid, UNIX_GROUPS));
    }

    private static Optional<Integer> number(String sid, String prefix) {
        return sid.startsWith(prefix) && sid.indexOf('-', prefix.length()) < 0
                ? Optional.of(Integer.parseUnsignedInt(sid.substring(prefix.length())))
                : Optional.empty();
    }
}
