package io.flexcache.origin.revival;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.flexcache.admin.api.VolumeSettings;
import io.flexcache.origin.change.Exposure;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.schema.OriginSchema.Aim;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Cell;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Table;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.logging.Logger;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * Changes an origin's rows before it starts, when it becomes the volume's origin or a mirror. Each change takes effect in its
 * last record, so a crash only repeats it. Only the loop may call it.
 */
public record Revival(Store store, Instant now, RandomGenerator random) {
    private static final Logger LOG = Logger.getLogger(Revival.class.getName());

    // What the lost time may have used up. A random part keeps two restores of one backup apart.
    private static final long SKIPPED_INODES = 1L << 30;
    private static final long SKIPPED_CACHES = 1L << 13;
    private static final long SKIPPED_STARTS = 1L << 11;
    private static final long SKIPPED_SNAPSHOTS = 1L << 12;
    /** Each revoke or snapshot restore of the lost time may have raised an inode's counter by one. */
    private static final long SKIPPED_EPOCHS = 8;

    private static final Duration LEASE = Duration.ofSeconds(VolumeSettings.DEFAULT_PEERING_LEASE_SECONDS);

    private Tables tables() {
        return store.tables();
    }

    /** Acts on a restore or promotion that the folder is marked with, if any. */
    public void begin() {
        StoreSchema.Arrival arrival = tables().get(StoreSchema.ARRIVAL);
        OriginSchema.Following following = tables().get(OriginSchema.FOLLOWING);
        boolean promoted = following != null && (following.aim() == Aim.TAKEN_OVER || following.aim() == Aim.FORCED);
        if (following != null && !promoted) {
            if (arrival != null) {
                // A mirror's backup may show a transfer half applied. The mirror ends that, and then starts again.
                tables().put(OriginSchema.FOLLOWING, following.with(Aim.FORCE));
            }
            return;
        }
        if (following != null) {
            inherit();
        }
        if (following != null || arrival != null) {
            tables().atomically(() -> {
                if (following != null) {
                    // An old origin that never came to follow must not fence its successor.
                    endFollowing(following.aim() == Aim.FORCED
                            && arrival == null
                            && following.state().isPresent());
                }
                beginEra(
                        following != null
                                ? following
                                        .state()
                                        .or(() -> Optional.of(following.asOf()))
                                        .filter(_ -> following.aim() == Aim.FORCED || arrival != null)
                                : Optional.of(requireNonNull(arrival).taken()));
                if (arrival != null) {
                    arrived(arrival);
                }
            });
        }
    }

    private void inherit() {
        for (Wire.Caches.Cache cache : requireNonNullElse(
                        tables().get(OriginSchema.INHERITED_CACHES), Wire.Caches.getDefaultInstance())
                .getCachesList()) {
            var id = new PeerId(cache.getId());
            tables().put(
                            OriginSchema.CACHES,
                            id,
                            new OriginSchema.Enrolled(
                                    cache.getName(),
                                    Inodes.decode(cache.getKey()),
                                    cache.getLastSeen(),
                                    false,
                                    0,
                                    LEASE));
            tables().add(OriginSchema.GIVEN, new OriginSchema.InodeGroup(id, Exposure.ANY));
            cache.getClaimsList()
                    .forEach(file -> tables().put(
                                    OriginSchema.CLAIMS,
                                    new OriginSchema.FileAt(new InodeId(file.getInode()), id),
                                    file));
            cache.getOutcomesMap()
                    .forEach((operation, done) ->
                            tables().put(OriginSchema.OUTCOMES, new OriginSchema.Forwarded(id, operation), done));
        }
    }

    private void endFollowing(boolean mustFence) {
        Wire.Counters theirs = requireNonNull(tables().get(OriginSchema.INHERITED_COUNTERS));
        raise(OriginSchema.LAST_INODE, theirs.getLastInode());
        raise(OriginSchema.LAST_CACHE, theirs.getLastCache());
        raise(OriginSchema.STARTS, theirs.getStarts());
        long era = Math.max(theirs.getEra(), new Standing(tables()).era().number());
        tables().put(
                        OriginSchema.ERA,
                        new OriginSchema.Era(era, theirs.getLastLoss(), Inodes.decode(theirs.getHorizon()), 0));
        if (mustFence) {
            tables().add(OriginSchema.OLD_ORIGIN_UNFENCED);
        }
        // A mirror is not told which holes were allocated.
        Stream.of(
                        OriginSchema.RECOUNTED_UP_TO,
                        OriginSchema.FOLLOWING,
                        OriginSchema.INHERITED_CACHES,
                        OriginSchema.INHERITED_COUNTERS)
                .forEach(tables()::delete);
    }

    private void raise(Cell<Long> counter, long least) {
        tables().put(counter, Math.max(least, tables().number(counter)));
    }

    /** {@code lostSince} is the time of the state that it begins with, unless that was the last origin's last. */
    private void beginEra(Optional<Instant> lostSince) {
        OriginSchema.Era last = new Standing(tables()).era();
        long number = Math.max(last.number() + 1, ChronoUnit.MICROS.between(Instant.EPOCH, now));
        store.tree().raiseAll((lostSince.isPresent() ? SKIPPED_EPOCHS : 1) * Attributes.CHANGE_EPOCH_STEP);
        store.catalog().skipIds(skipping(SKIPPED_SNAPSHOTS));
        lostSince.ifPresent(time -> {
            long firstCache = tables().number(OriginSchema.LAST_CACHE) + 1;
            skip(OriginSchema.LAST_INODE, SKIPPED_INODES);
            skip(OriginSchema.STARTS, SKIPPED_STARTS);
            skip(OriginSchema.LAST_CACHE, SKIPPED_CACHES);
            tables().put(
                            OriginSchema.LOST_CACHES,
                            firstCache,
                            new OriginSchema.LostCaches(tables().number(OriginSchema.LAST_CACHE), time));
            tables().add(OriginSchema.AWAITING_CACHES);
        });
        tables().put(
                        OriginSchema.ERA,
                        new OriginSchema.Era(
                                number,
                                lostSince.isPresent() ? number : last.lastLoss(),
                                lostSince.orElse(last.horizon()),
                                tables().number(OriginSchema.LAST_CACHE)));
        LOG.info(() -> "This is now the volume's origin, "
                + lostSince.map(time -> "as it was at " + time).orElse("with all that the last one had"));
    }

    private long skipping(long least) {
        return least + random.nextLong(least);
    }

    private void skip(Cell<Long> counter, long least) {
        tables().put(counter, tables().number(counter) + skipping(least));
    }

    private void arrived(StoreSchema.Arrival arrival) {
        Stream.of(StoreSchema.ARRIVAL, OriginSchema.FENCE, OriginSchema.OLD_ORIGIN_UNFENCED)
                .forEach(tables()::delete);
        if (arrival.isClone()) {
            tables().add(OriginSchema.DROPPING_CACHES);
            tables().delete(OriginSchema.FOLLOWED_OFFER);
            clear(OriginSchema.OFFERS);
            clear(OriginSchema.LOST_CACHES);
        }
    }

    /** Whether the origin has ever had a tree. */
    public boolean hasContent() {
        return Optional.ofNullable(tables().get(OriginSchema.FOLLOWING))
                .map(following -> !following.isEmpty())
                .orElseGet(() -> tables().contains(OriginSchema.LAST_INODE));
    }

    /** Whether it has become a mirror by this offer before, whatever it is now. */
    public boolean hasUsed(String offerHash) {
        return offerHash.equals(tables().get(OriginSchema.FOLLOWED_OFFER));
    }

    /** The least era of an origin that this one may follow. */
    public long leastEraToFollow() {
        Wire.Counters theirs = tables().get(OriginSchema.INHERITED_COUNTERS);
        if (tables().contains(OriginSchema.FOLLOWING) || !hasContent()) {
            return theirs == null ? 0 : theirs.getEra();
        }
        return new Standing(tables()).era().number() + 1;
    }

    /** Makes it a mirror. Its caches and mirrors are its successor's now; a mirror that only changes its origin keeps its own. */
    public void follow(String offerHash) {
        var standing = new Standing(tables());
        OriginSchema.Following before = tables().get(OriginSchema.FOLLOWING);
        if (before == null) {
            bequeathToItself();
            Stream.of(
                            OriginSchema.DELEGATIONS,
                            OriginSchema.CLAIMS,
                            OriginSchema.REVOKES,
                            OriginSchema.OUTCOMES,
                            OriginSchema.QUOTA_CREDITS,
                            OriginSchema.OFFERS,
                            OriginSchema.MIRRORS,
                            OriginSchema.CACHES)
                    .forEach(this::clear);
        }
        var following = before != null
                ? before.with(Aim.FOLLOW)
                : new OriginSchema.Following(
                        Aim.FOLLOW,
                        Optional.empty(),
                        standing.fence().map(OriginSchema.Fence::since).orElse(Instant.EPOCH),
                        !hasContent(),
                        Long.MAX_VALUE,
                        0);
        tables().atomically(() -> {
            tables().put(OriginSchema.FOLLOWING, following);
            tables().put(OriginSchema.FOLLOWED_OFFER, offerHash);
            Stream.of(OriginSchema.FENCE, OriginSchema.OLD_ORIGIN_UNFENCED, OriginSchema.AWAITING_CACHES)
                    .forEach(tables()::delete);
        });
    }

    /** So that it can serve again if its successor is lost before that has told it anything. A crash may have it run twice. */
    private void bequeathToItself() {
        var standing = new Standing(tables());
        if (!tables().contains(OriginSchema.INHERITED_COUNTERS)) {
            Wire.Caches.Builder caches = Wire.Caches.newBuilder();
            tables().rows(OriginSchema.CACHES.all()).stream()
                    .filter(row -> standing.mirror(row.key()).isEmpty())
                    .forEach(row -> caches.addCachesBuilder()
                            .setId(row.key().value())
                            .setName(row.value().name())
                            .setKey(Inodes.encode(row.value().key())));
            tables().atomically(() -> {
                tables().put(OriginSchema.INHERITED_CACHES, caches.build());
                tables().put(OriginSchema.INHERITED_COUNTERS, standing.counters());
            });
        }
    }

    private <K, V> void clear(Table<K, V> table) {
        int step = store.geometry().rowsPerStep();
        for (var rows = tables().rows(table.all(), step); !rows.isEmpty(); ) {
            List<Row<K, V>> deleted = rows;
            tables().atomically(() -> deleted.forEach(row -> tables().delete(table, row.key())));
            rows = tables().rows(table.all().after(rows.getLast().key()), step);
        }
    }
}
