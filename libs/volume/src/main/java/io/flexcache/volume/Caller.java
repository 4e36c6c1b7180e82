package io.flexcache.volume;

import java.util.List;

/**
 * Who asks.
 *
 * @param client names the client machine across restarts, or is empty when its protocol has no such name; a client's
 *     own requests never recall its delegations
 * @param opened which of {@link Ace#READ_DATA} and {@link Ace#WRITE_DATA} this user was granted on opening the file that
 *     the request is about; they hold whatever its owner and mode have become
 */
public record Caller(int uid, int gid, List<Integer> groups, Bytes client, int opened) {
    public static final Caller ROOT = new Caller(0, 0, List.of(), Bytes.EMPTY);

    public Caller {
        opened &= Ace.READ_DATA | Ace.WRITE_DATA;
    }

    /** Without an open. */
    public Caller(int uid, int gid, List<Integer> groups, Bytes client) {
        this(uid, gid, groups, client, 0);
    }

    public Caller withOpen(int granted) {
        return new Caller(uid, gid, groups, client, granted);
    }
}
