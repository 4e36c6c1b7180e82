package io.flexcache.e2e.simulation;

import io.flexcache.admin.api.AuditOutput;
import io.flexcache.admin.api.CacheAdmin;
import io.flexcache.admin.api.CacheSettings;
import io.flexcache.admin.api.OriginAdmin;
import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.api.Quota;
import io.flexcache.admin.api.SnapshotSchedule;
import io.flexcache.cache.Cache;
import io.flexcache.cache.link.CacheIdentity;
import io.flexcache.origin.Origin;
import io.flexcache.peering.Link;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Traffic;
import io.flexcache.peering.trust.Address;
import io.flexcache.store.Geometry;
import io.flexcache.store.Store;
import io.flexcache.store.crypto.EncryptedDisk;
import io.flexcache.store.crypto.EncryptedIndex;
import io.flexcache.store.crypto.Key;
import io.flexcache.store.disk.StoreFiles;
import io.flexcache.store.log.Opening;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Volume;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.function.UnaryOperator;

/** A node that can be started, killed and started again on its disk. */
final class Site {
    private static final UUID VOLUME = new UUID(1, 1);

    final PeerId id;
    final SimulatedDisk disk;
    final SimulatedWan wan;
    private final World world;
    private final Geometry geometry;
    private final Site home;
    private long recoveredAt = -1;
    SimulatedLoop loop;
    Store store;
    Origin origin;
    Cache cache;
    Volume volume;
    boolean writeback;
    boolean globalFileLocking;
    List<Quota> quotas = List.of();
    long maxWanBytesPerSecond;
    UnaryOperator<Link.Dialer> dialer = UnaryOperator.identity();
    /** A revoke has taken something from it, and it may not know yet. */
    boolean revoked;

    /** Without an origin, it is the origin. */
    Site(World world, int number, Site origin, int segments) {
        this.world = world;
        id = new PeerId(number);
        home = origin;
        disk = new SimulatedDisk(world);
        disk.encrypted = world.encrypts;
        wan = origin == null ? null : new SimulatedWan(world, this, origin);
        geometry = new Geometry(
                segments * world.segmentBytes,
                world.segmentBytes,
                world.any(List.of(2048, 8192)),
                world.any(List.of(2, 8, 1024)));
    }

    boolean isUp() {
        return loop != null && loop.isAlive();
    }

    /** Its disk fails, or it has yet to recover from that. */
    boolean hasDiskFault() {
        return disk.failing || disk.full || store.problem() != null;
    }

    /** Whether its own disk, or its origin's, has failed at some time since this moment. */
    boolean mayHaveMetDiskFaultSince(long moment) {
        return store.problem() != null
                || recoveredAt >= moment
                || (home != null && home.mayHaveMetDiskFaultSince(moment));
    }

    void start() {
        if (store != null && store.problem() != null) {
            recoveredAt = world.moment();
        }
        loop = new SimulatedLoop(world);
        disk.failing = false;
        disk.full = false;
        try {
            var secret = Bytes.of("secret of " + this);
            StoreFiles files = disk.encrypted
                    ? new StoreFiles(
                            new EncryptedDisk(disk, new Key(secret, "log")),
                            new EncryptedDisk(disk.echo(), new Key(secret, "echo")),
                            new EncryptedIndex(disk, new Key(secret, "index")))
                    : disk.files();
            store = new Store(loop, files, geometry, secret, Opening.TO_SERVE);
        } catch (IOException e) {
            throw new World.Violation("Durable: " + this + " does not recover: " + e.getMessage());
        }
        store.onRecovery(() -> recoveredAt = world.moment());
        long run = world.random.nextLong() | 1;
        if (wan == null) {
            origin = new Origin(loop, store, VOLUME, run, originSettings());
            volume = origin.volume();
        } else {
            cache = new Cache(
                    loop,
                    store,
                    new CacheIdentity(VOLUME, new UUID(2, id.value()), id, run),
                    dialer.apply(wan::dial),
                    new Traffic(),
                    settings());
            volume = cache.volume();
        }
    }

    OriginSettings originSettings() {
        return new OriginSettings(
                new OriginSettings(globalFileLocking).volume(), quotas, AuditOutput.FILE, SnapshotSchedule.NONE);
    }

    CacheSettings settings() {
        return new CacheSettings(
                writeback, CacheSettings.WhenDisconnected.WAIT, maxWanBytesPerSecond, AuditOutput.FILE);
    }

    CacheAdmin cacheAdmin() {
        return cache.admin();
    }

    OriginAdmin originAdmin() {
        return origin.admin(new Traffic(), Bytes.EMPTY, new Address("origin", 1));
    }

    @Override
    public String toString() {
        return wan == null ? "origin" : "cache-" + id.value();
    }
}
