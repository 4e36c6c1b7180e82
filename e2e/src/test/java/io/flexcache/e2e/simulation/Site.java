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
import io.flexcache.identity.map.Identities;
import io.flexcache.identity.map.Shelf;
import io.flexcache.origin.Origin;
import io.flexcache.origin.mirror.Mirroring;
import io.flexcache.origin.revival.Revival;
import io.flexcache.peering.Link;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Traffic;
import io.flexcache.peering.trust.Address;
import io.flexcache.testkit.SimulatedNode;
import io.flexcache.testkit.World;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Volume;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.function.UnaryOperator;

/** An origin or a cache, with the links that break when it is killed. */
final class Site extends SimulatedNode {
    final PeerId id;
    final SimulatedWan wan;
    private final Site home;
    private final List<SimulatedWan> links = new ArrayList<>();
    Origin origin;
    Cache cache;
    boolean writeback;
    boolean follows;
    boolean servesWindows;
    boolean globalFileLocking;
    List<Quota> quotas = List.of();
    long maxWanBytesPerSecond;
    UnaryOperator<Link.Dialer> dialer = UnaryOperator.identity();
    /** A revoke has taken something from it, and it may not know yet. */
    boolean revoked;

    /** Without an origin, it is the origin. */
    Site(World world, int number, Site origin, int segments) {
        this(world, number, origin, segments, origin == null ? null : SimulatedWan.anyLatency(world));
    }

    private Site(World world, int number, Site origin, int segments, Duration latency) {
        super(world, origin == null ? "origin" : "cache-" + number, segments);
        id = new PeerId(number);
        home = origin;
        wan = origin == null ? null : new SimulatedWan(world, this, origin, latency);
        if (origin != null) {
            links.add(wan);
            origin.links.add(wan);
        }
    }

    /** Its origin's disk counts too. */
    @Override
    public boolean mayHaveMetDiskFaultSince(long moment) {
        return super.mayHaveMetDiskFaultSince(moment) || (home != null && home.mayHaveMetDiskFaultSince(moment));
    }

    @Override
    protected Volume serve(long run) {
        Volume started = startNode(run);
        if (servesWindows) {
            started.windows().orElseThrow().serve();
        }
        return started;
    }

    void serveWindows() {
        servesWindows = true;
        volume.windows().orElseThrow().serve();
    }

    private Volume startNode(long run) {
        if (wan == null) {
            origin = new Origin(loop, store, VOLUME, run, originSettings(), Identities.NONE);
            return origin.volume();
        }
        if (follows) {
            var revival = new Revival(store, loop.now(), new Random(run));
            if (!revival.hasUsed("offer")) {
                revival.follow("offer");
            }
            origin = new Origin(loop, store, VOLUME, run, originSettings(), Identities.NONE);
            origin.mirroring().start(new Mirroring.Edge(wan::dial, new Address("mirror", 1), _ -> {}, () -> {}));
            return origin.volume();
        }
        cache = new Cache(
                loop,
                store,
                new CacheIdentity(VOLUME, new UUID(2, id.value()), id, run),
                dialer.apply(wan::dial),
                new Traffic(),
                settings(),
                new Shelf(_ -> Optional.empty(), (_, _) -> {}));
        return cache.volume();
    }

    @Override
    public void kill(boolean cutPower) {
        super.kill(cutPower);
        links.forEach(SimulatedWan::cut);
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
}
