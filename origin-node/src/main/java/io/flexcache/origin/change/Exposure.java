package io.flexcache.origin.change;

import io.flexcache.origin.peer.Peer;
import io.flexcache.peering.PeerId;
import io.flexcache.store.table.Keys;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.InodeId;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * Which inodes each cache was ever given, by groups of neighbouring numbers. A restarted origin has forgotten its read
 * delegations, and with this need not keep every removed file for a cache that is away. Only the loop may call it.
 */
public final class Exposure {
    private static final char GIVEN = 'e';
    private static final byte[] KEPT = Keys.of(GIVEN, 0);
    private static final int GROUP_BITS = 8;

    /** In place of a group, for a cache of a folder that kept no such rows. */
    private static final long ANY = -1;

    private final Tables tables;
    private final long lastOfEarlierRuns;

    /** The group last given in this run. */
    private final Map<PeerId, Long> latest = new HashMap<>();

    Exposure(Tables tables, Collection<Peer> peers) {
        this.tables = tables;
        lastOfEarlierRuns = tables.number(Changes.LAST_INODE);
        if (tables.get(KEPT) == null) {
            tables.atomically(() -> {
                peers.forEach(peer -> tables.put(key(peer, ANY), new byte[0]));
                tables.put(KEPT, new byte[0]);
            });
        }
    }

    private static byte[] key(Peer peer, long group) {
        return Keys.of(GIVEN, peer.id().value(), group);
    }

    /** Call it before the grant is sent. */
    public void give(Peer peer, InodeId inode) {
        long group = inode.value() >>> GROUP_BITS;
        if (inode.equals(InodeId.ROOT)
                || peer.id().made(inode)
                || Objects.equals(latest.put(peer.id(), group), group)) {
            return;
        }
        if (tables.get(key(peer, group)) == null) {
            tables.put(key(peer, group), new byte[0]);
        }
        if (peer.areClaimsKnown() && tables.get(key(peer, ANY)) != null) {
            // What it has open from before is on record now.
            tables.delete(key(peer, ANY));
        }
    }

    boolean mayHave(Peer peer, InodeId inode) {
        if (PeerId.ORIGIN.made(inode) && inode.value() > lastOfEarlierRuns && !latest.containsKey(peer.id())) {
            return false;
        }
        return peer.id().made(inode)
                || tables.get(key(peer, inode.value() >>> GROUP_BITS)) != null
                || tables.get(key(peer, ANY)) != null;
    }

    /** Deletes some rows of a cache that was removed, and says whether there were any. */
    boolean forgetRemoved(Predicate<PeerId> isEnrolled, int limit) {
        List<Row> first = tables.rows(Keys.of(GIVEN), Keys.of(GIVEN, 1), 1);
        while (!first.isEmpty() && isEnrolled.test(new PeerId(first.getFirst().part(0)))) {
            first = tables.rows(Keys.of(GIVEN), Keys.of(GIVEN, first.getFirst().part(0) + 1), 1);
        }
        if (first.isEmpty()) {
            return false;
        }
        byte[] prefix = Keys.of(GIVEN, first.getFirst().part(0));
        latest.remove(new PeerId(first.getFirst().part(0)));
        List<Row> rows = tables.rows(prefix, prefix, limit);
        tables.atomically(() -> rows.forEach(row -> tables.delete(row.key())));
        return true;
    }
}
