package io.flexcache.volume;

import java.util.List;

/**
 * Who asks.
 *
 * @param client names the client machine across restarts, or is empty when its protocol has no such name; a client's
 *     own requests never recall its delegations
 */
public record Caller(int uid, int gid, List<Integer> groups, Bytes client) {
    public static final Caller ROOT = new Caller(0, 0, List.of(), Bytes.EMPTY);
}
