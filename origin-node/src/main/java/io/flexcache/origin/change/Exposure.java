package io.flexcache.origin.change;

import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.schema.OriginSchema.InodeGroup;
import io.flexcache.peering.PeerId;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.InodeId;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Which inodes each cache was ever given, by groups of neighbouring numbers. A restarted origin has forgotten its read
 * delegations, and with this need not keep every removed file for a cache that is away. Only the loop may call it.
 */
public final class Exposure {
    private static final int GROUP_BITS = 8;

    /** In place of a group, for a cache of which no such rows were kept. */
    public static final long ANY = -1;

    private final Tables tables;
    private final long lastOfEarlierRuns;

    /** The group last given in this run. */
    private final Map<PeerId, Long> latest = new HashMap<>();

    Exposure(Tables tables, Collection<Peer> peers) {
        this.tables = tables;
        lastOfEarlierRuns = tables.number(OriginSchema.LAST_INODE);
        if (!tables.contains(OriginSchema.GIVEN_IS_KEPT)) {
            tables.atomically(() -> {
                peers.forEach(peer -> tables.add(OriginSchema.GIVEN, key(peer, ANY)));
                tables.add(OriginSchema.GIVEN_IS_KEPT);
            });
        }
    }

    private static InodeGroup key(Peer peer, long group) {
        return new InodeGroup(peer.id(), group);
    }

    /** Call it before the grant is sent. */
    public void give(Peer peer, InodeId inode) {
        long group = inode.value() >>> GROUP_BITS;
        if (inode.equals(InodeId.ROOT)
                || peer.id().made(inode)
                || Objects.equals(latest.put(peer.id(), group), group)) {
            return;
        }
        if (!tables.contains(OriginSchema.GIVEN, key(peer, group))) {
            tables.add(OriginSchema.GIVEN, key(peer, group));
        }
        if (peer.areClaimsKnown() && tables.contains(OriginSchema.GIVEN, key(peer, ANY))) {
            // What it has open from before is on record now.
            tables.delete(OriginSchema.GIVEN, key(peer, ANY));
        }
    }

    boolean mayHave(Peer peer, InodeId inode) {
        if (PeerId.ORIGIN.made(inode) && inode.value() > lastOfEarlierRuns && !latest.containsKey(peer.id())) {
            return false;
        }
        return peer.id().made(inode)
                || tables.contains(OriginSchema.GIVEN, key(peer, inode.value() >>> GROUP_BITS))
                || tables.contains(OriginSchema.GIVEN, key(peer, ANY));
    }

    /** Deletes some rows of a cache that was removed, and says whether there were any. */
    boolean forgetRemoved(Predicate<PeerId> isEnrolled, int limit) {
        Optional<PeerId> first = firstFrom(1);
        while (first.isPresent() && isEnrolled.test(first.get())) {
            first = firstFrom(first.get().value() + 1);
        }
        if (first.isEmpty()) {
            return false;
        }
        latest.remove(first.get());
        var rows = tables.rows(OriginSchema.GIVEN.under(first.get().value()), limit);
        tables.atomically(() -> rows.forEach(row -> tables.delete(OriginSchema.GIVEN, row.key())));
        return true;
    }

    private Optional<PeerId> firstFrom(long cache) {
        return tables.firstKey(OriginSchema.GIVEN.all().from(new InodeGroup(new PeerId(cache), 0)))
                .map(InodeGroup::cache);
    }
}
