package io.flexcache.nfs.v4.state;

import io.flexcache.nfs.Status;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.sharing.Sharing;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The time after a start in which the recorded clients take back what they held, and nobody takes anything new. It ends
 * as soon as all of them have finished (RFC 8881 section 8.4.2).
 */
public final class Grace {
    private final Site site;
    private final Set<Bytes> awaited = new HashSet<>();
    private final Set<Bytes> returned = new HashSet<>();
    private final Set<Delegation> unbacked = new HashSet<>();
    private final CompletableFuture<Void> loaded = new CompletableFuture<>();
    private @Nullable CompletableFuture<Void> ending;
    private boolean reclaimPutOff;

    Grace(Site site) {
        this.site = site;
    }

    void begin() {
        var _ = site.insist(Sharing::recordedClients).thenAccept(recorded -> {
            awaited.addAll(recorded);
            var _ = site.insist(Sharing::reclaimable).thenRun(this::runOut);
            var _ = endIfSettled();
            loaded.complete(null);
        });
    }

    /** An idle client learns of the restart only when it next renews its lease. */
    private void runOut() {
        reclaimPutOff = false;
        var _ = site.after(site.lease().plus(site.lease().dividedBy(2)), () -> {
            if (reclaimPutOff && ending == null) {
                runOut();
            } else {
                end();
            }
        });
    }

    /** Notes that a reclaim was told to try again. The node could not decide it, and that must not cost its client. */
    public void reclaimPutOff() {
        reclaimPutOff = true;
    }

    /** Completes once it is known who may reclaim. */
    public CompletableFuture<Void> loaded() {
        return loaded;
    }

    public void requireOver() {
        Status.GRACE.raiseIf(ending == null || !ending.isDone());
    }

    /** Fails unless the client may now make a claim of this kind. */
    public void admit(Client client, boolean reclaim) {
        if (reclaim) {
            Status.NO_GRACE.raiseIf(ending != null || client.reclaimComplete || !awaited.contains(client.name()));
            returned.add(client.name());
        } else {
            Status.GRACE.raiseIf(client.usesSessions() && !client.reclaimComplete);
            requireOver();
        }
    }

    public CompletableFuture<?> completeReclaim(Client client) {
        Status.COMPLETE_ALREADY.raiseIf(client.reclaimComplete);
        client.reclaimComplete = true;
        return stopAwaiting(client.name());
    }

    CompletableFuture<?> stopAwaiting(Bytes client) {
        if (awaited.remove(client) && !returned.contains(client)) {
            // It holds nothing, so the next start need not wait for it.
            var _ = site.insist(sharing -> sharing.recordClient(client, false));
        }
        return site.patiently(endIfSettled()).exceptionally(_ -> null);
    }

    /** A reclaimed delegation that the node does not back is safe only while grace lasts. */
    void holdFor(Delegation delegation) {
        unbacked.add(delegation);
    }

    void release(Delegation delegation) {
        if (unbacked.remove(delegation)) {
            var _ = endIfSettled();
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
            awaited.removeAll(returned);
            ending = CompletableFuture.allOf(awaited.stream()
                            .map(absent -> site.insist(sharing -> sharing.recordClient(absent, false)))
                            .toArray(CompletableFuture<?>[]::new))
                    .thenRun(site.sharing()::endGrace);
            awaited.clear();
        }
    }
}
