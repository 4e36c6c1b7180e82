package io.flexcache.volume;

import java.util.List;

/**
 * Who asks.
 *
 * @param client names the client machine across restarts, or is empty when its protocol has no such name; a client's
 *     own requests never recall its delegations
 * @param opened which of the rights in {@link #LASTING} this user was granted on opening the file that the request is
 *     about; they hold whatever its owner and mode have become. {@link Ace#DELETE} counts only for the terms' subject.
 */
public record Caller(int uid, int gid, List<Integer> groups, Bytes client, int opened, Terms terms) {
    public static final Caller ROOT = new Caller(0, 0, List.of(), Bytes.EMPTY);

    /** The rights that an open can carry. */
    public static final int LASTING = Ace.READ_DATA
            | Ace.WRITE_DATA
            | Ace.WRITE_XATTRS
            | Ace.WRITE_ATTRIBUTES
            | Ace.DELETE
            | Ace.WRITE_ACL
            | Ace.WRITE_OWNER;

    public Caller {
        opened &= LASTING;
    }

    /** On POSIX terms, whose opens are only for reading and writing. */
    public Caller(int uid, int gid, List<Integer> groups, Bytes client, int opened) {
        this(uid, gid, groups, client, opened & (Ace.READ_DATA | Ace.WRITE_DATA), Terms.POSIX);
    }

    /** Without an open. */
    public Caller(int uid, int gid, List<Integer> groups, Bytes client) {
        this(uid, gid, groups, client, 0);
    }

    public Caller withOpen(int granted) {
        return new Caller(uid, gid, groups, client, granted);
    }

    public Caller on(Terms other, int granted) {
        return new Caller(uid, gid, groups, client, granted, other);
    }

    public boolean hasOpened(int right) {
        return (opened & right) != 0;
    }
}
