package io.flexcache.nfs.nlm;

import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Limits;
import io.flexcache.nfs.v4.state.Site;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Claims;
import io.flexcache.volume.sharing.Owner;
import io.flexcache.volume.sharing.Sharing;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One boot of a machine, and what it holds. Each change is put to the node first, and noted once the node has agreed. The
 * caller must hold the machine's turn at the file.
 */
final class Host {
    final Machine machine;

    /** Its name at the node. */
    final Bytes client;

    int state;

    /** The state of the boot before, which a delayed request may still carry. */
    int formerState = HostRecord.UNKNOWN_STATE;

    int waiters;

    /** How many sweeps have passed since it last asked for anything. */
    int idleSweeps;

    /** For how long the export's rules have kept its address out. */
    Duration shutOut = Duration.ZERO;

    @Nullable
    CompletableFuture<Void> recorded;

    private final Site site;
    private final Map<InodeId, List<Claim>> claims = new HashMap<>();
    private final CompletableFuture<Void> settled = new CompletableFuture<>();
    private int count;
    private int pending;
    private boolean ended;

    Host(Site site, HostRecord record) {
        this.site = site;
        this.machine = record.machine();
        this.client = record.encode();
        this.state = record.state();
    }

    /** Takes the lock, or gives the one in its way. */
    CompletableFuture<Optional<Claim.Lock>> lock(InodeId file, Claim.Lock lock) {
        List<Claim> next = Claims.with(held(file), lock);
        return change(file, next, sharing -> sharing.lock(file, lock), Optional::isEmpty);
    }

    CompletableFuture<Void> unlock(InodeId file, Claim.Lock range) {
        List<Claim> next = Claims.withoutRange(held(file), range.owner(), range.first(), range.last());
        return change(
                file, next, sharing -> sharing.unlock(file, range.owner(), range.first(), range.last()), _ -> true);
    }

    CompletableFuture<Void> share(InodeId file, Claim.Open open) {
        return change(file, Claims.with(held(file), open), sharing -> sharing.open(file, open), _ -> true);
    }

    CompletableFuture<Void> unshare(InodeId file, Owner owner) {
        return change(file, Claims.withoutOpen(held(file), owner), sharing -> sharing.close(file, owner), _ -> true);
    }

    private <T extends @Nullable Object> CompletableFuture<T> change(
            InodeId file, List<Claim> next, Function<Sharing, CompletableFuture<T>> call, Predicate<T> agreed) {
        int growth = next.size() - held(file).size();
        Status.EXPIRED.raiseIf(ended);
        Status.RESOURCE.raiseIf(growth > 0 && count + growth > Limits.STATES_PER_CLIENT);
        idleSweeps = 0;
        pending++;
        return site.ask(call).whenComplete((result, thrown) -> {
            if (thrown == null && agreed.test(result)) {
                count += growth;
                claims.compute(file, (_, _) -> next.isEmpty() ? null : next);
            }
            pending--;
            settle();
            Status.EXPIRED.raiseIf(ended);
        });
    }

    private List<Claim> held(InodeId file) {
        return claims.getOrDefault(file, List.of());
    }

    /** Whether the lock's owner has locked any of its range. */
    boolean holdsPartOf(InodeId file, Claim.Lock lock) {
        return !Claims.withoutRange(held(file), lock.owner(), lock.first(), lock.last())
                .equals(held(file));
    }

    /** Whether the owner has all that the lock would give it, in the same way. */
    boolean holds(InodeId file, Claim.Lock lock) {
        return Set.copyOf(Claims.with(held(file), lock)).equals(Set.copyOf(held(file)));
    }

    int claimCount() {
        return count;
    }

    boolean isIdle() {
        return count == 0 && pending == 0 && waiters == 0 && (recorded == null || recorded.isDone());
    }

    boolean hasEnded() {
        return ended;
    }

    /** Completes once no call in its name is under way at the node. None starts after this. */
    CompletableFuture<Void> end() {
        ended = true;
        settle();
        return settled;
    }

    private void settle() {
        if (ended && pending == 0) {
            settled.complete(null);
        }
    }
}
