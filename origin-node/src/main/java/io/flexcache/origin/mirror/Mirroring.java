package io.flexcache.origin.mirror;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.admin.api.PromotionRequest;
import io.flexcache.identity.map.Edition;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.schema.OriginSchema.Aim;
import io.flexcache.origin.snapshot.Restores;
import io.flexcache.peering.Link;
import io.flexcache.peering.trust.Address;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** An origin's part in mirroring, whichever it has: followed, following, fenced, or fencing its predecessor. Only the loop may call it. */
public final class Mirroring {
    private static final Logger LOG = Logger.getLogger(Mirroring.class.getName());
    private static final Duration FENCING = Duration.ofSeconds(2);
    /** For the answer to leave before the node starts again. */
    private static final Duration LAST_WORD = Duration.ofMillis(200);

    /**
     * What lies outside the loop.
     *
     * @param dialer reaches the origin that this one follows, or last followed
     * @param address where caches reach this one
     * @param users keeps the users that its origin's commands have set; it may block
     * @param restart starts the node again, which is how it changes its part
     */
    public record Edge(Link.Dialer dialer, Address address, Consumer<Edition> users, Runnable restart) {}

    private final Loop loop;
    private final Store store;
    private final Standing standing;
    private final Feeds feeds;
    private final Applying applying;
    private final Restores restores;
    private @Nullable Follower follower;
    private @Nullable Call fencing;
    private String oldOriginSays = "";
    private Runnable restart = () -> {};

    public Mirroring(Loop loop, Store store, Standing standing, Feeds feeds, Applying applying, Restores restores) {
        this.loop = loop;
        this.store = store;
        this.standing = standing;
        this.feeds = feeds;
        this.applying = applying;
        this.restores = restores;
    }

    public Feeds feeds() {
        return feeds;
    }

    public void start(Edge edge) {
        restart = () -> loop.after(LAST_WORD, edge.restart);
        if (standing.isMirror()) {
            follower = new Follower(
                    loop,
                    store,
                    standing,
                    applying,
                    restores,
                    new Edge(edge.dialer, edge.address, edge.users, restart));
        } else {
            fenceOldOrigin(edge.dialer);
        }
    }

    /** It may come back at any time, and would serve what is stale. One that follows this origin needs no telling. */
    private void fenceOldOrigin(Link.Dialer dialer) {
        Tables tables = store.tables();
        if (!tables.contains(OriginSchema.OLD_ORIGIN_UNFENCED)) {
            return;
        }
        fencing = new Call(
                loop,
                dialer,
                () -> requireNonNull(fencing)
                        .send(Wire.CacheMessage.newBuilder().setSuperseded(true)),
                _ -> {},
                (why, refused) -> {
                    oldOriginSays = refused ? " " + why : "";
                    if (why.endsWith(Feed.FENCED) || why.endsWith(Standing.UNPROMOTED)) {
                        LOG.info("The old origin serves no more");
                        tables.delete(OriginSchema.OLD_ORIGIN_UNFENCED);
                    }
                    loop.after(FENCING, () -> fenceOldOrigin(dialer));
                });
    }

    /** Null if there is nothing to say. */
    public @Nullable MirrorStatus status() {
        if (follower != null) {
            return follower.status();
        }
        Optional<OriginSchema.Fence> fence = standing.fence();
        boolean unfenced = store.tables().contains(OriginSchema.OLD_ORIGIN_UNFENCED);
        List<MirrorStatus.Follower> followers = feeds.describe();
        if (fence.isEmpty() && followers.isEmpty() && !store.tables().contains(OriginSchema.FOLLOWED_OFFER)) {
            return null;
        }
        String message = fence.map(
                        found -> "It has given way to its mirror \"%s\", and serves nothing. It can follow that one."
                                .formatted(found.name()))
                .orElse(
                        unfenced
                                ? "It is the volume's origin. The old one has not been fenced, and may still be serving."
                                        + oldOriginSays
                                : "It is the volume's origin.");
        return new MirrorStatus(
                standing.isMirror()
                        ? MirrorStatus.DISCONNECTED
                        : fence.isPresent() ? MirrorStatus.FENCED : MirrorStatus.PRIMARY,
                message,
                null,
                0,
                0,
                null,
                followers);
    }

    public CompletableFuture<MirrorStatus> promote(PromotionRequest request) {
        MirrorStatus status =
                Optional.ofNullable(status()).orElseThrow(() -> new UserError("This origin is no mirror."));
        Optional<OriginSchema.Fence> fence = standing.fence();
        if (status.state().equals(MirrorStatus.PRIMARY)) {
            return completedFuture(status);
        }
        if (fence.isPresent() && !request.forced()) {
            throw new UserError(
                    "This origin is fenced. Have it follow its successor first, or force it if that is gone for good.");
        }
        if (!standing.hasTheVolume() && !(request.forced() && standing.hasItsOwnTree())) {
            throw new UserError("The mirror has no whole copy yet, so it cannot be promoted.");
        }
        if (request.forced() && !request.confirmed()) {
            return completedFuture(status);
        }
        store.requireWorking();
        if (fence.isPresent()) {
            store.tables()
                    .put(
                            StoreSchema.ARRIVAL,
                            new StoreSchema.Arrival(fence.get().since(), false));
            return store.sync().thenRun(restart).thenApply(_ -> status);
        }
        OriginSchema.Following following = standing.following();
        Aim aim = request.forced() ? Aim.FORCE : Aim.TAKE_OVER;
        if (following.aim().compareTo(aim) < 0) {
            LOG.warning(() -> request.forced()
                    ? "Promoting this mirror by force, as of " + status.asOf()
                    : "Asking the origin to hand over");
            store.tables().put(OriginSchema.FOLLOWING, following.with(aim));
        }
        return store.sync().thenApply(_ -> {
            requireNonNull(follower).hurry();
            return requireNonNull(status());
        });
    }
}
