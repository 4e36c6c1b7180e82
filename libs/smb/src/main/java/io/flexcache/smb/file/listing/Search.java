package io.flexcache.smb.file.listing;

import io.flexcache.smb.file.name.Wildcard;

/** How far one open has come through its directory. Only the server's loop may call it. */
final class Search {
    /** The volume leaves the cookies up to this one for "." and "..". */
    static final long LAST_DOT_COOKIE = 2;

    final Wildcard pattern;

    /** That of the last name that was given or passed over. */
    long cookie;

    boolean finished;
    boolean answered;

    Search(Wildcard pattern) {
        this.pattern = pattern;
    }
}
