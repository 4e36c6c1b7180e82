package io.flexcache.origin.backup;

import io.flexcache.bucket.backup.Writers;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.snapshot.Recalling;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Has the caches flush before a backup, for as long as that is quick. Only the loop may call it. */
public final class DirtyCaches implements Writers {
    private static final Duration PATIENCE = Duration.ofSeconds(15);

    private final Loop loop;
    private final Standing standing;
    private final Peers peers;
    private final Delegations delegations;
    private final Recalling recalling;

    public DirtyCaches(
            Loop loop, Standing standing, Peers peers, Delegations delegations, Function<String, Recalling> recalls) {
        this.loop = loop;
        this.standing = standing;
        this.peers = peers;
        this.delegations = delegations;
        recalling = recalls.apply("take a backup");
    }

    @Override
    public CompletableFuture<Void> gather() {
        standing.requireUnfenced();
        if (!standing.hasTheVolume()) {
            throw new UserError("The mirror has no whole copy yet.");
        }
        long deadline = loop.nanos() + PATIENCE.toNanos();
        return Attempts.untilDone(loop, () -> {
            if (deadline - loop.nanos() > 0) {
                recalling.writesWithinReach();
            }
            return Futures.done();
        });
    }

    @Override
    public List<String> dirty() {
        return peers.all().stream()
                .filter(peer -> delegations.count(peer, Wire.Kind.WRITE) > 0)
                .map(Peer::name)
                .toList();
    }

    @Override
    public void resume() {
        recalling.end();
    }
}
