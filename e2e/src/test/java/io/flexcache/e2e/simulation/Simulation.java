package io.flexcache.e2e.simulation;

import io.flexcache.admin.api.OriginSettings;
import io.flexcache.cache.delegation.Held;
import io.flexcache.origin.Origin;
import io.flexcache.store.Store;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.testkit.SimulatedLoop;
import io.flexcache.testkit.World;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** One seed: clients at every site while faults strike, then calm, in which all waiting must end and all sites agree. */
final class Simulation {
    static final boolean SHOW_MESSAGES = Boolean.getBoolean("simulation.messages");

    private static final int STEPS = 250;
    private static final int MAX_UNDER_WAY = 6;

    final World world;
    private final Map<String, Integer> tally;
    private final List<Client> clients = new ArrayList<>();
    private final List<Locker> lockers = new ArrayList<>();
    private Sites sites;
    private Snapshotter snapshotter;
    private Optional<MirrorSite> mirror = Optional.empty();
    private int crashesDue;

    /** In a third of the runs some sites serve SMB. */
    private final boolean withSmb;

    private final boolean withMirror;

    /** {@code tally} counts what happened, so that a test can see that the runs were not idle. */
    Simulation(long seed, Map<String, Integer> tally) {
        world = new World(seed);
        withSmb = seed % 3 == 0;
        withMirror = seed % 4 == 1;
        this.tally = tally;
    }

    void run() {
        world.watch(() -> {
            world.encrypts = world.chance(0.15);
            sites = new Sites(
                    world,
                    world.any(List.of(11, 16, 256)),
                    world.any(List.of(10, 12, 64)),
                    true,
                    world.chance(0.8),
                    world.chance(0.3));
            sites.caches.forEach(this::drawLink);
            var model = new Model(world);
            snapshotter = new Snapshotter(world, model, sites.origin, tally);
            for (Site site : sites.all()) {
                clients.add(new Client(world, model, site, tally));
                lockers.add(new Locker(world, clients.getLast(), lockers, tally, false));
            }
            if (withSmb) {
                addSmbClients();
            }
            if (withMirror) {
                mirror = Optional.of(new MirrorSite(sites));
                tally.merge("mirror", 1, Integer::sum);
            }
            storm();
            calm();
            compare();
            mirror.ifPresent(MirrorSite::finish);
            snapshotter.finish(sites);
            checkPool();
        });
    }

    /** On the slowest, which is an eighth of what is supported, sessions may break but every promise must hold. */
    private void drawLink(Site cache) {
        cache.wan.unpaced = world.chance(0.1);
        if (world.chance(0.4)) {
            long rate = world.any(List.of(SimulatedWan.SLOWEST / 8, SimulatedWan.SLOWEST, 4 * SimulatedWan.SLOWEST));
            cache.wan.shape(
                    rate,
                    world.any(List.of(SimulatedWan.SHORT_QUEUE, SimulatedWan.LONG_QUEUE)),
                    Duration.ofMillis(world.any(List.of(60, 600))));
            tally.merge("slow link", 1, Integer::sum);
        }
    }

    private void addSmbClients() {
        for (Client client : clients) {
            client.operations.meetsWindows = true;
            if (world.chance(0.7)) {
                client.site.serveWindows();
                lockers.add(new Locker(world, client, lockers, tally, true));
            }
        }
        // Until every lease has told of it.
        world.run(Duration.ofSeconds(30));
    }

    private List<Locker> lockersAt(int at) {
        return lockers.stream()
                .filter(locker -> locker.site().equals(clients.get(at).site))
                .toList();
    }

    private void storm() {
        double faultRate = world.any(List.of(0.0, 0.01, 0.03, 0.08));
        double stickiness = world.any(List.of(0.0, 0.8, 0.95));
        Duration pace = Duration.ofMillis(world.any(List.of(100, 1000, 4000)));
        boolean revokes = world.chance(0.25);
        double greed = world.any(List.of(0.0, 0.0, 0.5));
        clients.forEach(client -> client.greed = greed);
        lockers.forEach(locker -> locker.calm = faultRate == 0);
        clients.forEach(client ->
                client.data.written = (file, start) -> lockers.forEach(locker -> locker.written(file, start)));
        double snapshotRate = world.any(List.of(0.0, 0.0, 0.1));
        boolean compresses = world.chance(0.2);
        boolean deduplicates = world.chance(0.2);
        long nextStall = Duration.ofSeconds(10).toNanos();
        int at = 1;
        for (int step = 0; step < STEPS; step++) {
            at = world.chance(stickiness) ? at : world.random.nextInt(clients.size());
            Client client = clients.get(at);
            if (compresses) {
                client.site.store.extents().compress(world.chance(0.8));
            }
            if (deduplicates) {
                client.site.store.duplicates().seek(stamp -> client.site.wan == null || stamp == 0);
            }
            mirror.filter(_ -> world.chance(faultRate)).ifPresent(MirrorSite::strike);
            if (world.chance(snapshotRate)) {
                snapshotter.copyBack(clients.getFirst());
                snapshotter.act();
                checkHolders();
            }
            if (client.site.wan != null && world.chance(0.01) && world.now() > nextStall) {
                nextStall = world.now() + Duration.ofSeconds(10).toNanos();
                client.site.wan.stall();
            }
            if (world.chance(faultRate)) {
                strike(world.chance(0.5) ? at : world.random.nextInt(clients.size()), revokes);
            } else if (client.site.isUp() && world.chance(withSmb ? 0.3 : 0.15)) {
                (withSmb ? world.any(lockersAt(at)) : lockers.get(at)).act(false);
            } else if (client.site.isUp() && client.operations.underWay() < MAX_UNDER_WAY) {
                client.act();
            }
            world.run(Duration.ofNanos(world.delay(pace)));
            checkHolders();
            if (faultRate == 0) {
                sites.caches.forEach(this::checkSession);
            }
        }
    }

    private void checkSession(Site site) {
        if (!site.wan.hasFailed() && !site.wan.unpaced) {
            world.require(
                    site.wan.dials <= 1
                            && (!site.cache.link().isConnected()
                                    || site.cache.link().lease().isValid()),
                    "The session stays",
                    () -> site + " lost its session or its lease on a link that works");
        }
    }

    private void strike(int at, boolean revokes) {
        Site site = clients.get(at).site;
        String fault = world.any(
                site.wan == null
                        ? List.of("kill", "power cut", "failed sync", "passing disk fault", "locking change")
                        : List.of(
                                "kill",
                                "power cut",
                                "power cut",
                                "failed sync",
                                "passing disk fault",
                                "cut",
                                "cut",
                                "freeze",
                                "freeze",
                                "suspend",
                                "mode change",
                                "flush",
                                "stop",
                                "bit rot",
                                "revoke"));
        if (!site.isUp()
                || site.hasDiskFault()
                || (fault.equals("revoke") && !(revokes && sites.origin.isUp() && !sites.origin.hasDiskFault()))) {
            return;
        }
        world.note("FAULT at " + site + ": " + fault);
        tally.merge(fault, 1, Integer::sum);
        switch (fault) {
            case "kill" -> crash(at, false);
            case "power cut" -> crash(at, true);
            case "failed sync" -> {
                site.disk.failing = true;
                world.after(world.delay(Duration.ofSeconds(5)), () -> crash(at, world.chance(0.5)));
            }
            case "passing disk fault" -> failForAWhile(at);
            case "locking change" -> {
                site.globalFileLocking = !site.globalFileLocking;
                site.origin.apply(new OriginSettings(site.globalFileLocking));
            }
            case "cut" -> site.wan.cut();
            case "freeze" -> {
                site.wan.freeze(world.random.nextLong(Duration.ofSeconds(25).toNanos()));
                // Clients go on when the lease is about to lapse, or just has.
                world.run(Duration.ofSeconds(world.any(List.of(0, 8, 11))));
            }
            case "suspend" -> {
                long nanos = world.random.nextLong(Duration.ofSeconds(25).toNanos());
                site.loop.suspend(nanos);
                // The host's network is back later than its clients are.
                site.wan.freeze(
                        nanos + world.random.nextLong(Duration.ofSeconds(8).toNanos()));
                world.run(Duration.ofSeconds(world.any(List.of(0, 11))));
            }
            case "mode change" -> {
                site.writeback = !site.writeback;
                site.cacheAdmin().apply(site.settings());
            }
            case "flush" -> Futures.detach(site.cacheAdmin().flush());
            case "stop" -> stop(at);
            case "bit rot" -> rot(site);
            default -> revoke(at);
        }
    }

    /** The node must recover by itself, unless it is killed on the way. */
    private void failForAWhile(int at) {
        Site site = clients.get(at).site;
        boolean full = world.chance(0.5);
        site.disk.full = full;
        site.disk.failing = !full;
        site.disk.echo().full = full;
        SimulatedLoop run = site.loop;
        world.after(world.delay(Duration.ofSeconds(25)), () -> {
            site.disk.full = false;
            site.disk.failing = false;
            site.disk.echo().full = false;
            if (world.chance(0.25)) {
                crashesDue++;
                world.after(world.delay(Duration.ofSeconds(4)), () -> {
                    crashesDue--;
                    if (run.isAlive() && !site.disk.failing && !site.disk.full) {
                        crash(at, world.chance(0.7));
                    }
                });
            }
        });
    }

    /** An orderly stop while clients go on. Its time runs out at any step, and a crash may come first. */
    private void stop(int at) {
        Site site = clients.get(at).site;
        SimulatedLoop run = site.loop;
        var departure = site.cache.departure();
        Runnable end = () -> endStop(at, run);
        world.after(world.delay(Duration.ofSeconds(20)), end);
        Futures.detach(departure
                .drain()
                .thenCompose(_ -> run.pause(Duration.ofNanos(world.delay(Duration.ofSeconds(2)))))
                .thenCompose(_ -> world.chance(0.8) ? departure.recallFromClients() : Futures.done())
                .thenCompose(_ -> departure.handBack())
                .thenRun(() -> {
                    tally.merge("handed back", 1, Integer::sum);
                    world.after(0, end);
                }));
    }

    private void endStop(int at, SimulatedLoop run) {
        if (run.isAlive() && clients.get(at).site.hasDiskFault()) {
            world.after(Duration.ofSeconds(1).toNanos(), () -> endStop(at, run));
        } else if (run.isAlive()) {
            crash(at, world.chance(0.5));
        }
    }

    private void crash(int at, boolean power) {
        Site site = clients.get(at).site;
        world.note(site + " stops");
        if (snapshotter.hasRestored()) {
            lockers.forEach(Locker::originMayForgetOpens);
        }
        site.kill(power);
        clients.get(at).crashed();
        lockersAt(at).forEach(Locker::crashed);

        world.after(world.delay(Duration.ofSeconds(20)), () -> {
            world.note(site + " starts");
            site.start();

            lockersAt(at).forEach(Locker::restarted);
        });
    }

    /** Damages data that was fetched, once recovery no longer needs its record. */
    private void rot(Site site) {
        Store store = site.store;
        List<Extent> fetched = Stream.iterate(store.ledger().liveAfter(0), Objects::nonNull, store.ledger()::liveAfter)
                .flatMap(segment -> store.extentTable().inSegment(segment, null, 100).stream())
                .filter(extent -> extent.stream() > 0 && extent.stamp() == 0)
                .toList();
        if (!fetched.isEmpty()) {
            Extent victim = world.any(fetched);
            Futures.detach(store.tables().checkpoint().thenRun(() -> {
                if (store.extentTable().contains(victim) && victim.content() instanceof Extent.Stored block) {
                    site.disk.flipBit(block.segment(), block.offset() + (block.isCompressed() ? 0 : block.skip()));
                }
            }));
        }
    }

    private void revoke(int at) {
        Site site = clients.get(at).site;
        site.revoked = true;
        clients.get(at).operations.revoked();
        lockersAt(at).forEach(Locker::excuse);
        sites.origin
                .origin
                .revokes()
                .revokeAll(sites.origin.origin.peers().find(site.id).orElseThrow());
        Futures.detach(sites.origin.store.visibility().sync());
    }

    private void checkHolders() {
        if (snapshotter.hasRestored()
                || sites.origin.origin.credits().unreservedBytes()
                        < sites.origin.store.room().capacityBytes() / 3) {
            lockers.forEach(Locker::originMayForgetOpens);
        }
        Set<InodeId> written = new HashSet<>();
        for (Site site : sites.caches) {
            if (site.revoked && hasHeard(site)) {
                world.note(site + " has heard of its revoke");
                site.revoked = false;
            }
            if (site.isUp() && !site.revoked) {
                site.cache.delegations().writes().stream()
                        .filter(Held::isWritable)
                        .forEach(held -> world.require(
                                written.add(held.inode()), "One writer", () -> "two caches hold " + held.inode()));
            }
        }
    }

    private boolean hasHeard(Site site) {
        Origin origin = sites.origin.origin;
        return site.isUp()
                && sites.origin.isUp()
                && !sites.origin.hasDiskFault()
                && origin.peers()
                        .find(site.id)
                        .filter(peer -> peer.connection() != null
                                && origin.revokes().pending(peer).getItemsCount() == 0)
                        .isPresent()
                && site.cache.link().isConnected();
    }

    private void calm() {
        world.note("CALM");
        for (Site cache : sites.caches) {
            cache.wan.freeze(0);
            cache.wan.toOrigin.speedUpTo(SimulatedWan.SLOWEST);
            cache.wan.toCache.speedUpTo(SimulatedWan.SLOWEST);
        }
        for (int second = 0; !isCalm(); second++) {
            world.require(
                    second < 90,
                    "Waiting ends",
                    () -> "under way: "
                            + clients.stream()
                                    .map(client -> client.operations.underWay())
                                    .toList() + "; "
                            + sites.caches.stream()
                                    .map(site -> site.cache.link().reason() + " "
                                            + site.cache.journal().changes().keySet())
                                    .toList());
            world.run(Duration.ofSeconds(1));
            checkHolders();
            lockers.stream().filter(locker -> locker.site().isUp()).forEach(locker -> locker.act(true));
        }
    }

    private boolean isCalm() {
        return clients.stream()
                        .allMatch(client -> client.site.isUp()
                                && !client.site.loop.isAsleep()
                                && !client.site.hasDiskFault()
                                && (client.site.cache == null
                                        || !client.site.cache.mode().isStopping())
                                && !client.site.revoked
                                && client.operations.underWay() == 0)
                && lockers.stream().allMatch(Locker::isIdle)
                && crashesDue == 0
                && !snapshotter.isBusy()
                && !sites.origin.origin.snapshots().restores().isUnderWay()
                && sites.caches.stream()
                        .allMatch(site -> site.cache.link().isConnected()
                                && site.cache.journal().changes().isEmpty());
    }

    /** Every site looks at everything, through the model, and the origin's tree must add up. */
    private void compare() {
        for (Client client : clients.reversed()) {
            for (int i = 0; i < client.handles.directories.size(); i++) {
                InodeId directory = client.handles.directories.get(i);
                i -= answered(() -> client.names.list(directory)) == Failure.STALE ? 1 : 0;
            }
            for (InodeId file : List.copyOf(client.handles.files)) {
                answered(() -> client.data.read(file, 0, FileRequests.SLOTS));
                answered(() -> client.data.stat(file));
            }
        }
        for (Site site : sites.caches) {
            boolean flushed = world.await(site.cacheAdmin().flush().handle((done, refusal) -> refusal == null));
            world.require(
                    flushed == (site.cache.setAside().count() == 0),
                    "Never stranded",
                    () -> site + " misreports its flush");
        }
        world.run(Duration.ofSeconds(3));
        Store store = sites.origin.store;
        List<Attributes> inodes = store.tree().after(new InodeId(0), 10_000);
        List<Entry> entries = inodes.stream()
                .flatMap(inode -> store.directories().list(inode.id(), 0, 100).stream())
                .toList();
        for (Attributes inode : inodes) {
            long names = entries.stream()
                    .filter(entry -> entry.inode().equals(inode.id()))
                    .count();
            List<Entry> own = store.directories().list(inode.id(), 0, 100);
            world.require(
                    !inode.isDirectory()
                            || (own.size() == inode.entries()
                                    && inode.links()
                                            == 2
                                                    + own.stream()
                                                            .filter(entry -> entry.type() == FileType.DIRECTORY)
                                                            .count()),
                    "Once, in order",
                    () -> inode + " miscounts " + own);
            long data = store.extents().list(inode.id().value(), 0, inode.size()).stream()
                    .filter(extent -> !(extent.content() instanceof Extent.Hole))
                    .mapToLong(Extent::length)
                    .sum();
            long held = data + store.reservations().bytes(inode.id());
            world.require(
                    inode.type() != FileType.FILE || (inode.usedBytes() == held && held <= inode.size()),
                    "Space",
                    () -> inode + " holds " + held + " bytes");
            world.require(inode.links() > 0, "Waiting ends", () -> inode.id() + " was removed and closed, and is kept");
            world.require(
                    store.tree().path(inode.id(), Map.of()).isPresent()
                            && (inode.isDirectory() || names == inode.links()),
                    "Once, in order",
                    () -> inode.id() + " has " + inode.links() + " links and " + names + " names");
        }
        world.require(
                store.reservations().allBytes()
                        == inodes.stream()
                                .map(Attributes::id)
                                .mapToLong(store.reservations()::bytes)
                                .sum(),
                "Space",
                () -> "room is kept for a file that is gone");
        tally.merge(
                "set aside",
                sites.caches.stream()
                        .mapToInt(site -> (int) site.cache.setAside().count())
                        .sum(),
                Integer::sum);
    }

    /** The pool has just the pages that some extent uses. */
    private void checkPool() {
        Set<Long> used = new HashSet<>();
        Set<Long> kept = new HashSet<>();
        sites.origin.store.tables().scan(StoreSchema.EXTENTS.all(), (_, extent) -> {
            if (extent.content() instanceof Extent.Shared(long offset)) {
                addPages(used, offset, extent.length());
            } else if (extent.stream() == Extent.POOL) {
                addPages(kept, extent.start(), extent.length());
            }
            return true;
        });
        world.require(used.equals(kept), "Space", () -> "the pool has the pages " + kept + " for " + used);
        tally.merge("shared page", used.size(), Integer::sum);
    }

    private static void addPages(Set<Long> pages, long start, long length) {
        LongStream.range(start / 4096, Math.ceilDiv(start + length, 4096)).forEach(pages::add);
    }

    /** A dead link that only one end noticed takes some seconds to be given up. */
    private Failure answered(Supplier<CompletableFuture<Failure>> request) {
        for (int tries = 0; tries < 6; tries++) {
            Failure failure = world.await(request.get());
            if (failure != Failure.TRY_LATER) {
                return failure;
            }
        }
        throw new World.Violation("Waiting ends: a request is put off for ever");
    }
}
