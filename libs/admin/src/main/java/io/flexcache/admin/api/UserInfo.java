package io.flexcache.admin.api;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A user of the identity map. A request to set one needs only the name, uid and gid.
 *
 * @param groups those beside the primary one
 * @param principals when empty, the user is the Kerberos principal of that name in each node's realm
 * @param source "command", "file" or "ldap"
 */
public record UserInfo(
        String name,
        @Nullable Long uid,
        @Nullable Long gid,
        List<Long> groups,
        List<String> principals,
        String sid,
        String source) {
    /** JSON may leave them out. */
    public UserInfo {
        groups = requireNonNullElse(groups, List.of());
        principals = requireNonNullElse(principals, List.of());
        sid = requireNonNullElse(sid, "");
        source = requireNonNullElse(source, "");
    }
}
