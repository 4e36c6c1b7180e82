package io.flexcache.smb.session;

import io.flexcache.smb.keys.Transcript;
import io.flexcache.smb.logon.Logon;
import org.jspecify.annotations.Nullable;

/** A logon under way on one connection: for a new session, to renew one, or to bind one to this connection. */
final class Attempt {
    final Logon logon;
    final long startedAt;
    final boolean isBinding;

    /** Null for a new one. */
    final @Nullable Session session;

    Transcript transcript;

    /** Whether a token is being looked at. */
    boolean isBusy;

    Attempt(Logon logon, @Nullable Session session, boolean isBinding, Transcript transcript, long startedAt) {
        this.logon = logon;
        this.session = session;
        this.isBinding = isBinding;
        this.transcript = transcript;
        this.startedAt = startedAt;
    }
}
