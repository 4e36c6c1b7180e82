package io.flexcache.nfs.v4.state;

import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.sharing.Sharing;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The time after a start in which the recorded clients take back what they held, and nobody takes anything new. It ends
 * as soon as all of them have finished, or else after a lease in which the node could decide reclaims (RFC 8881 section
 * 8.4.2).
 */
public final class Grace {
    /** A client that is still reclaiming gets this part of a lease to send its next. */
    private static final int PAUSES_PER_LEASE = 3;

    private final Site site;
    private final Set<Bytes> awaited = new HashSet<>();
    /** How many reclaims each has made. */
    private final Map<Bytes, Integer> returned = new HashMap<>();

    private final Map<Bytes, Set<Delegation>> unbacked = new HashMap<>();
    private final CompletableFuture<Void> loaded = new CompletableFuture<>();
    private @Nullable CompletableFuture<Void> ending;
    private final Countdown countdown;
    private Duration lease = Duration.ZERO;

    Grace(Site site) {
        this.site = site;
        countdown = new Countdown(site, this::end);
    }

    /** An idle client learns of the restart only when it next renews, which it times by the lease that it was told of. */
    void begin() {
        var _ = site.insist(Sharing::recordedClients)
                .thenAcceptBoth(site.insist(Sharing::longestRecordedLease), (recorded, told) -> {
                    awaited.addAll(recorded);
                    lease = Collections.max(List.of(told, site.lease()));
                    var _ = site.insist(Sharing::reclaimable).thenRun(() -> countdown.start(lease));
                    var _ = endIfSettled();
                    loaded.complete(null);
                });
    }

    /** The time stands still until {@link #reclaimAnswered}. */
    public void reclaimAsked() {
        countdown.hold();
    }

    public void reclaimAnswered() {
        countdown.resume();
    }

    /** Notes that a request was told to try again. If it was a reclaim, or led up to one, that must not cost its client. */
    public void putOff(Client client, boolean reclaim) {
        if (reclaim || (client.usesSessions() && awaited.contains(client.name()))) {
            countdown.leaveAtLeast(lease);
        }
    }

    /** Completes once it is known who may reclaim. */
    public CompletableFuture<Void> loaded() {
        return loaded;
    }

    public void requireOver() {
        Status.GRACE.raiseIf(!isOver());
    }

    public boolean isOver() {
        return ending != null && ending.isDone();
    }

    /** Fails unless the client may now make a claim of this kind. */
    public void admit(Client client, boolean reclaim) {
        if (reclaim) {
            Status.NO_GRACE.raiseIf(client.reclaimComplete);
            admitReclaim(client.name());
        } else {
            Status.GRACE.raiseIf(client.usesSessions() && !client.reclaimComplete);
            requireOver();
        }
    }

    /** Fails unless the client of this recorded name may reclaim now. */
    public void admitReclaim(Bytes client) {
        Status.NO_GRACE.raiseIf(ending != null || !awaited.contains(client));
        if (returned.merge(client, 1, Integer::sum) <= Limits.STATES_PER_CLIENT) {
            countdown.leaveAtLeast(lease.dividedBy(PAUSES_PER_LEASE));
        }
    }

    public CompletableFuture<?> completeReclaim(Client client) {
        Status.COMPLETE_ALREADY.raiseIf(client.reclaimComplete);
        client.reclaimComplete = true;
        return stopAwaiting(client.name());
    }

    public CompletableFuture<?> stopAwaiting(Bytes client) {
        if (awaited.remove(client) && !returned.containsKey(client)) {
            // It holds nothing, so the next start need not wait for it.
            var _ = site.insist(sharing -> sharing.recordClient(client, false));
        }
        tellIfDone(client);
        return site.patiently(endIfSettled()).exceptionally(_ -> null);
    }

    /** A reclaimed delegation that the node does not back is safe only while grace lasts. */
    void holdFor(Delegation delegation) {
        unbacked.computeIfAbsent(delegation.client(), _ -> new HashSet<>()).add(delegation);
    }

    void release(Delegation delegation) {
        Set<Delegation> held = unbacked.get(delegation.client());
        if (held != null && held.remove(delegation) && held.isEmpty()) {
            unbacked.remove(delegation.client());
            tellIfDone(delegation.client());
            var _ = endIfSettled();
        }
    }

    private void tellIfDone(Bytes client) {
        if (ending == null && !awaited.contains(client) && !unbacked.containsKey(client)) {
            site.sharing().reclaimed(client);
        }
    }

    private CompletableFuture<Void> endIfSettled() {
        if (awaited.isEmpty() && unbacked.isEmpty()) {
            end();
        }
        return Objects.requireNonNullElse(ending, Futures.DONE);
    }

    /** Those who stayed away lose their records first, or a second restart would let them reclaim what others took. */
    private void end() {
        if (ending == null) {
            countdown.cancel();
            awaited.removeAll(returned.keySet());
            ending = CompletableFuture.allOf(awaited.stream()
                            .map(absent -> site.insist(sharing -> sharing.recordClient(absent, false)))
                            .toArray(CompletableFuture<?>[]::new))
                    .thenRun(site.sharing()::endGrace);
            awaited.clear();
        }
    }
}
