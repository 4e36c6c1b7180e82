package io.flexcache.smb.logon;

import io.flexcache.volume.Bytes;

/** What comes of one of a client's tokens. */
public sealed interface Step {
    /** The client must answer this token. */
    record More(Bytes token) implements Step {}

    /** The token may be empty. */
    record Done(Bytes token, Account account, Bytes secret) implements Step {
        /** Without the secret. */
        @Override
        public String toString() {
            return "Done[" + account + "]";
        }
    }

    /** The name is the client's text, and may be empty. */
    record Denied(Denial why, String name) implements Step {}
}
