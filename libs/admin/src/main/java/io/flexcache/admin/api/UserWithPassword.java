package io.flexcache.admin.api;

import org.jspecify.annotations.Nullable;

/** A request to set a user together with a password for SMB, or with none if that is empty. No answer has the password. */
public record UserWithPassword(
        @Nullable UserInfo user, @Nullable String password) {
    @Override
    public String toString() {
        return "UserWithPassword[" + user + "]";
    }
}
