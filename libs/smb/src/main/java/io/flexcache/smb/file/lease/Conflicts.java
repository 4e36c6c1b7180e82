package io.flexcache.smb.file.lease;

import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.ShareMode;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Which leases each operation breaks (MS-FSA section 2.1.4.12). Only the server's loop may call it. */
public final class Conflicts {
    private final Leases leases;

    public Conflicts(Leases leases) {
        this.leases = leases;
    }

    /**
     * Asks the clients of those opens to close them, if they only cache them.
     *
     * @param own the lease that is not broken
     * @return what to wait for before looking again, or nothing if no handle is cached
     */
    public Optional<CompletableFuture<Void>> breakHandles(
            List<Open> inTheWay, @Nullable LeaseKey own, boolean overwrites) {
        return waitFor(inTheWay.stream()
                .flatMap(open -> leases.of(open).stream())
                .distinct()
                .filter(lease -> !lease.isKeyed(own) && lease.has(Caching.HANDLE))
                .toList()
                .stream()
                .map(lease -> leases.breaks.take(lease, overwrites && lease.isOplock() ? Caching.ALL : Caching.HANDLE))
                .toList());
    }

    /** The same, for a rename or a deletion through that open. */
    public Optional<CompletableFuture<Void>> breakHandles(List<Open> inTheWay, Open by) {
        return breakHandles(inTheWay.stream().filter(open -> !open.equals(by)).toList(), leases.keyOf(by), false);
    }

    /** Breaks what a new open conflicts with, and gives what that open must wait for. */
    public Optional<CompletableFuture<Void>> opening(
            InodeId file, ShareMode mode, Wish wish, boolean overwrites, boolean deletes) {
        List<CompletableFuture<Void>> awaited = new ArrayList<>();
        for (Lease lease : leases.on(file)) {
            if (!lease.isKeyed(wish.key()) && (overwrites || Granting.disturbs(mode, lease.isOplock()))) {
                int mustGo = Caching.WRITE | (deletes ? Caching.HANDLE : 0);
                boolean waits = lease.has(mustGo);
                CompletableFuture<Void> over = leases.breaks.take(lease, overwrites ? Caching.ALL : mustGo);
                if (waits) {
                    awaited.add(over);
                }
            }
        }
        return waitFor(awaited);
    }

    private static Optional<CompletableFuture<Void>> waitFor(List<CompletableFuture<Void>> breaks) {
        return breaks.isEmpty() ? Optional.empty() : Optional.of(Steps.all(breaks));
    }

    /** For a write, a new size or a lock. Nobody waits for these breaks, and a shared oplock is broken by its own open too. */
    public void dataChanged(Open by) {
        leases.changed(by.data());
        for (Lease lease : leases.on(by.data())) {
            if (!lease.opens.contains(by) || (lease.isOplock() && lease.state == Caching.READ)) {
                Futures.detach(leases.breaks.take(lease, Caching.ALL));
            }
        }
    }

    /** For a change to a directory's names, or to what its listing shows of a child. */
    public void listingChanged(InodeId directory, Open by) {
        leases.changed(directory);
        for (Lease lease : leases.on(directory)) {
            if (!lease.isKeyed(new LeaseKey(by.opener().clientGuid(), by.parentLeaseKey()))) {
                Futures.detach(leases.breaks.take(lease, Caching.ALL));
            }
        }
    }

    /** For a change to what listings show of the open's file, which other names or a move may have put in any directory. */
    public void childChanged(Open by) {
        leases.backings.parentsOf(by.base()).forEach(directory -> listingChanged(directory, by));
    }

    /** Whether a client caches what it is shown of the directory's children. */
    public boolean isListingCached(InodeId directory) {
        return leases.on(directory).stream()
                .anyMatch(lease ->
                        lease.has(Caching.READ) && (lease.breaking == null || lease.breaking.allowed != Caching.NONE));
    }

    /** Sees to it that a change to the child at any site breaks the directory's leases, or else breaks them now. */
    public CompletableFuture<Void> showing(InodeId directory, InodeId child) {
        return isListingCached(directory) ? leases.backings.acquireChild(directory, child) : Futures.done();
    }

    /** Says that the directory no longer has that child. */
    public void gone(InodeId directory, InodeId child) {
        leases.backings.releaseChild(directory, child);
    }
}
