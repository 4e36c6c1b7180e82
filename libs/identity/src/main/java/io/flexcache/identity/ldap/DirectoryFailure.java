package io.flexcache.identity.ldap;

import org.jspecify.annotations.Nullable;

/** Why a directory could not be read. */
public final class DirectoryFailure extends Exception {
    private static final long serialVersionUID = 1;

    private final String reason;

    DirectoryFailure(String reason, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.reason = reason;
    }

    /** One word, for a condition. */
    public String reason() {
        return reason;
    }
}
