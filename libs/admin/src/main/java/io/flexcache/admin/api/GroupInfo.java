package io.flexcache.admin.api;

import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;

/**
 * A group of the identity map. A request to set one needs only the name and gid.
 *
 * @param source "command", "file" or "ldap"
 */
public record GroupInfo(String name, @Nullable Long gid, String sid, String source) {
    /** JSON may leave them out. */
    public GroupInfo {
        sid = requireNonNullElse(sid, "");
        source = requireNonNullElse(source, "");
    }
}
