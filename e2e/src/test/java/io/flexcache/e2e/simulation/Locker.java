package io.flexcache.e2e.simulation;

import io.flexcache.testkit.World;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Claims;
import io.flexcache.volume.sharing.ClientDelegation;
import io.flexcache.volume.sharing.Owner;
import io.flexcache.volume.sharing.Sharing;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One site's program that opens a file, locks part of it and lets go again. Over NFS it reclaims after a restart. Over SMB it does not, its claims are enforced, and its delegations are leases. */
final class Locker {
    private final World world;
    private final Client client;
    private final List<Locker> all;
    private final Map<String, Integer> tally;
    private final Owner owner;
    private final boolean smb;
    private InodeId file;
    /** Surely held, by the node's word. */
    private final List<Claim> held = new ArrayList<>();
    /** A revoke may have ended its claims without its knowing. */
    private boolean excused;

    private boolean busy;

    /** When it was granted a claim that lets nobody else write, or zero. */
    private long forbidsWritesSince;

    private final List<Delegated> delegated = new ArrayList<>();
    boolean calm;

    Locker(World world, Client client, List<Locker> all, Map<String, Integer> tally, boolean smb) {
        this.smb = smb;
        this.world = world;
        this.client = client;
        this.all = all;
        this.tally = tally;
        owner = smb
                ? new Owner(Bytes.of("smb"), Bytes.of(client.site.toString()))
                : new Owner(Bytes.of(client.site.toString()), Bytes.of("program"));
        client.operations.isOpen =
                client.operations.isOpen.or(inode -> !held.isEmpty() && file.equals(inode) && !excused && sureOfOpen);
    }

    /** An origin that is short of space does not keep a removed file for a cache that is out of reach. */
    private boolean sureOfOpen;

    Site site() {
        return client.site;
    }

    boolean isIdle() {
        return !busy && file == null;
    }

    private Sharing sharing() {
        return client.site.volume.sharing();
    }

    void act(boolean onlyRelease) {
        if (busy) {
            return;
        }
        if (file != null && (onlyRelease || held.size() != 1 || world.chance(0.2))) {
            release();
        } else if (file != null && world.chance(0.3)) {
            askForDelegation();
        } else if (file != null && smb) {
            take(new Claim.Lock(owner, 0, world.chance(0.5) ? -1 : 1, world.chance(0.6), true), false, () -> {});
        } else if (file != null) {
            int first = world.random.nextInt(3);
            take(new Claim.Lock(owner, first, first + world.random.nextInt(2), world.chance(0.7)), false, () -> {});
        } else if (!onlyRelease && !client.handles.files.isEmpty()) {
            file = client.handles.files.stream().min(Comparator.naturalOrder()).orElseThrow();
            excused = client.site.revoked;
            sureOfOpen = true;
            take(
                    smb
                            ? new Claim.Open(
                                    owner,
                                    world.any(List.of(1, 1, 1, 3, 4)),
                                    world.any(List.of(0, 2, 4, 6, 6, 7)),
                                    true)
                            : new Claim.Open(
                                    owner, 1 + world.random.nextInt(3), world.chance(0.2) ? Claim.Open.WRITE : 0),
                    false,
                    () -> {});
        }
    }

    private void take(Claim claim, boolean reclaim, Runnable then) {
        busy = true;
        world.note(client.site + " claims " + claim + " of " + file);
        Futures.when(
                claim instanceof Claim.Lock lock
                        ? sharing().lock(file, lock)
                        : sharing().open(file, (Claim.Open) claim).thenApply(done -> Optional.<Claim.Lock>empty()),
                conflict -> {
                    busy = false;
                    world.note(client.site + " is answered " + conflict);
                    tally.merge(
                            (smb ? "SMB " : "") + (conflict.isEmpty() ? "claim" : "lock conflict"), 1, Integer::sum);
                    world.require(
                            conflict.isEmpty() || !reclaim || excused || isOfARevokedSite(conflict.get()),
                            "Locks outlast a restart",
                            () -> client.site + " cannot reclaim " + claim);
                    if (conflict.isEmpty() && !reclaim) {
                        granted(claim);
                    }
                    then.run();
                },
                thrown -> {
                    busy = false;
                    Failure failure = VolumeException.failureOf(thrown);
                    world.note(client.site + " is refused: " + failure);
                    if (reclaim && failure == Failure.TRY_LATER) {
                        take(claim, true, then);
                        return;
                    }
                    world.require(
                            !reclaim || excused || !sureOfOpen || failure == Failure.SHARE_DENIED,
                            "Locks outlast a restart",
                            () -> client.site + " cannot reclaim " + claim + ": " + failure);
                    excused |= reclaim;
                    then.run();
                });
    }

    /** A revoke lets others take a range that the revoked cache's client still believes its own. */
    private boolean isOfARevokedSite(Claim.Lock lock) {
        return all.stream().anyMatch(other -> other.excused && other.owner.equals(lock.owner()));
    }

    /** While it holds one, nobody else may finish a change to the file, unless this site is cut off. */
    private void askForDelegation() {
        busy = true;
        var delegation = new Delegated(file, world.chance(0.5), sharing());
        Futures.detach(sharing().delegate(delegation).thenAccept(given -> {
            busy = false;
            // A recall may come, and be answered, while the grant is being recorded.
            if (given && !delegation.returned) {
                world.note(client.site + " delegates " + delegation.file);
                tally.merge(smb ? "lease" : "client delegation", 1, Integer::sum);
                delegated.add(delegation);
            }
        }));
    }

    private final class Delegated implements ClientDelegation {
        final InodeId file;
        final boolean write;
        final long since = world.moment();
        final Sharing sharing;
        boolean returned;

        Delegated(InodeId file, boolean write, Sharing sharing) {
            this.file = file;
            this.write = write;
            this.sharing = sharing;
        }

        @Override
        public InodeId file() {
            return file;
        }

        @Override
        public Bytes client() {
            return owner.client();
        }

        @Override
        public boolean isWrite() {
            return write;
        }

        @Override
        public boolean isLease() {
            return smb;
        }

        @Override
        public void recall() {
            world.after(world.delay(Duration.ofSeconds(1)), this::giveBack);
        }

        void giveBack() {
            returned = true;
            delegated.remove(this);
            sharing.undelegate(this);
        }
    }

    /** Checks a change to the file's data that has just been acknowledged, at any site. */
    void written(InodeId inode, long start) {
        Site site = client.site;
        boolean reachable = site.isUp()
                && !excused
                && !site.revoked
                && (site.cache == null || (site.cache.link().isConnected() && !site.wan.hasFailed()));
        world.require(
                !reachable || delegated.stream().noneMatch(each -> each.file.equals(inode) && each.since < start),
                "Durable and current",
                () -> inode + " changed under a client's delegation at " + site);
        world.require(
                !calm || excused || forbidsWritesSince == 0 || !inode.equals(file) || forbidsWritesSince > start,
                "One writer",
                () -> inode + " was written against " + held);
    }

    private void granted(Claim claim) {
        // A node whose disk has failed may show a file that it could not make durable.
        excused |= client.site.store.problem() != null;
        for (Locker other : all) {
            // An open under a read delegation lasts only as long as its lease, so opens are checked in runs without
            // faults.
            if (claim instanceof Claim.Open && !calm) {
                continue;
            }
            world.require(
                    excused
                            || other.excused
                            || !file.equals(other.file)
                            || Claims.conflict(other.held, claim).isEmpty(),
                    "One writer",
                    () -> client.site + " granted " + claim + " against " + other.held);
        }
        held.add(claim);
        boolean forbids = claim instanceof Claim.Open open
                ? (open.deny() & Claim.Open.WRITE) != 0
                : ((Claim.Lock) claim).last() == -1;
        if (smb && forbids && forbidsWritesSince == 0) {
            forbidsWritesSince = world.moment();
        }
    }

    private void release() {
        busy = true;
        held.clear();
        forbidsWritesSince = 0;
        List.copyOf(delegated).forEach(Delegated::giveBack);
        InodeId was = file;
        Sharing sharing = sharing();
        world.note(client.site + " releases " + was);
        Futures.always(
                smb
                        ? sharing.release(was, owner)
                        : sharing.unlock(was, owner, 0, -1).thenCompose(done -> sharing.close(was, owner)),
                () -> {
                    file = null;
                    busy = false;
                });
    }

    void crashed() {
        if (smb) {
            held.clear();
            delegated.clear();
            forbidsWritesSince = 0;
            file = null;
            busy = false;
        }
    }

    void restarted() {
        if (!smb) {
            busy = false;
            delegated.clear();
            reclaim(0);
        }
    }

    private void reclaim(int index) {
        if (index < held.size()) {
            take(held.get(index), true, () -> reclaim(index + 1));
        } else {
            sharing().endGrace();
        }
    }

    void excuse() {
        excused = true;
    }

    void originMayForgetOpens() {
        sureOfOpen = false;
    }
}
