package io.flexcache.origin.mirror;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.identity.map.Edition;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.schema.OriginSchema.Aim;
import io.flexcache.origin.schema.OriginSchema.Incoming;
import io.flexcache.origin.snapshot.Restores;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * A mirror's work: it dials its origin, asks for one transfer after another, and applies each. Only one thing is done at a
 * time, and a broken link lets that end first. Only the loop may call it.
 */
final class Follower {
    private static final Logger LOG = Logger.getLogger(Follower.class.getName());
    private static final Duration TICK = Duration.ofMillis(500);
    private static final Duration AFTER_REFUSAL = Duration.ofSeconds(10);
    /** It asks its origin to stop only when it is this close, since clients wait from then on. */
    private static final Duration CLOSE = Duration.ofSeconds(10);

    private final Loop loop;
    private final Store store;
    private final Standing standing;
    private final Staging staging;
    private final Applying applying;
    private final Restores restores;
    private final Mirroring.Edge edge;
    private final Queue<Wire.Batch> batches = new ArrayDeque<>();
    private @Nullable Call call;
    private boolean working;
    private boolean asked;
    private boolean restarted = true;
    private long notBefore;
    private long receivedBytes;
    private String trouble = "Dialling its origin.";
    private Optional<String> refusal = Optional.empty();
    private Instant refusedAt = Instant.EPOCH;
    private Optional<Instant> currentAt = Optional.empty();

    Follower(Loop loop, Store store, Standing standing, Applying applying, Restores restores, Mirroring.Edge edge) {
        this.loop = loop;
        this.store = store;
        this.standing = standing;
        this.applying = applying;
        this.restores = restores;
        this.edge = edge;
        staging = new Staging(store);
        notBefore = loop.nanos();
        loop.execute(this::advance);
        loop.every(TICK, this::advance);
    }

    /** Takes the next step, unless one is under way. */
    void advance() {
        if (working || store.problem() != null || restores.isUnderWay() || notBefore - loop.nanos() > 0) {
            return;
        }
        Aim aim = standing.following().aim();
        Optional<Incoming> whole =
                staging.incoming().filter(found -> found.next().isEmpty());
        if (whole.isPresent()) {
            boolean unserved = restarted;
            work(() -> applying.apply(whole.get(), unserved));
        } else if (aim == Aim.FORCE || aim == Aim.TAKE_OVER_NOW) {
            hangUp("It is being promoted.");
            work(() -> attempt(staging::discard)
                    .thenCompose(_ -> applying.bePromoted(aim == Aim.FORCE ? Aim.FORCED : Aim.TAKEN_OVER)));
        } else if (aim == Aim.FORCED || aim == Aim.TAKEN_OVER) {
            working = true;
            edge.restart().run();
        } else if (!batches.isEmpty()) {
            work(() -> take(batches.remove()));
        } else if (call == null) {
            asked = false;
            call = new Call(loop, edge.dialer(), this::advance, this::received, this::ended);
        } else if (call.isWelcome() && !asked) {
            asked = true;
            call.send(Wire.CacheMessage.newBuilder().setFollow(follow(aim)));
        }
        restarted = false;
    }

    private void work(Supplier<CompletableFuture<Void>> step) {
        working = true;
        Futures.when(
                loop.submit(step),
                _ -> {
                    working = false;
                    advance();
                },
                thrown -> {
                    working = false;
                    // The tree may be changed in part, so the gate stays as it is until that is done.
                    restarted = true;
                    notBefore = loop.nanos() + TICK.toNanos();
                    hangUp("It cannot go on: " + thrown.getMessage());
                });
    }

    private CompletableFuture<Void> attempt(Runnable step) {
        return Attempts.untilDone(loop, () -> {
            step.run();
            return Futures.done();
        });
    }

    private Wire.Follow follow(Aim aim) {
        OriginSchema.Following following = standing.following();
        Wire.Follow.Builder follow = Wire.Follow.newBuilder()
                .setEmpty(following.isEmpty())
                .setAddress(edge.address().toString())
                .setTakesOver(aim == Aim.TAKE_OVER
                        && asOf().filter(time -> time.plus(CLOSE).isAfter(loop.now()))
                                .isPresent());
        following.state().ifPresent(time -> follow.setState(Inodes.encode(time)));
        store.catalog().withHidden().forEach(snapshot -> follow.addSnapshots(Inodes.encode(snapshot.created())));
        staging.incoming()
                .ifPresent(part -> follow.setTarget(part.transfer().getTarget())
                        .setFrom(part.next().orElseThrow()));
        return follow.build();
    }

    private void received(Wire.Batch batch) {
        batches.add(batch);
        advance();
    }

    private CompletableFuture<Void> take(Wire.Batch batch) {
        Call from = requireNonNull(call);
        CompletableFuture<Void> taken = batch.hasTransfer() ? begin(batch) : attempt(() -> stage(batch, from));
        return taken.thenRun(() -> {
            from.send(Wire.CacheMessage.newBuilder().setStagedBytes(batch.getSerializedSize()));
            asked &= !batch.getLast() || !from.equals(call);
        });
    }

    private void stage(Wire.Batch batch, Call from) {
        if (!from.equals(call) || standing.following().aim() == Aim.FORCE) {
            throw new UserError(trouble);
        }
        if (!staging.fits(batch)) {
            trouble = "The mirror is full. Raise its size.";
            throw new NotYet(loop.pause(TICK));
        }
        staging.add(batch);
        trouble = "";
        receivedBytes += batch.getSerializedSize();
    }

    private CompletableFuture<Void> begin(Wire.Batch first) {
        Wire.Transfer transfer = first.getTransfer();
        Instant asOf = loop.now().minusMillis(transfer.getAgeMillis());
        trouble = "";
        receivedBytes = 0;
        if (!transfer.getRefusal().isEmpty() && standing.following().aim() == Aim.TAKE_OVER) {
            refusal = Optional.of(Bytes.of(transfer.getRefusal()).toString());
            refusedAt = loop.now();
            store.tables().put(OriginSchema.FOLLOWING, standing.following().with(Aim.FOLLOW));
        }
        if (first.hasCaches()) {
            store.tables().put(OriginSchema.INHERITED_CACHES, first.getCaches());
        }
        CompletableFuture<?> users = !first.hasUsers()
                ? Futures.done()
                : loop.background(() -> {
                    edge.users().accept(Edition.decode(first.getUsers().toByteArray()));
                    return true;
                });
        return users.thenCompose(_ -> {
            Optional<Instant> base =
                    Optional.of(transfer).filter(Wire.Transfer::hasBase).map(_ -> Inodes.decode(transfer.getBase()));
            if (!base.equals(standing.following().state())) {
                LOG.info("Going back to a snapshot that the origin has too");
                return attempt(staging::discard).thenCompose(_ -> applying.goBack(base.orElseThrow(), restores));
            }
            return first.getLast()
                    ? attempt(() -> unchanged(transfer, asOf))
                    : attempt(() -> staging.begin(transfer, asOf, first.getNext()));
        });
    }

    /** An idle origin costs the mirror's disk a write only now and then. */
    private void unchanged(Wire.Transfer transfer, Instant asOf) {
        staging.discard();
        currentAt = Optional.of(asOf);
        boolean sameSnapshots = store.catalog().withHidden().stream()
                .filter(snapshot -> snapshot.id() > standing.following().ownSnapshots())
                .allMatch(snapshot -> transfer.getSnapshotsList().contains(Inodes.encode(snapshot.created())));
        if (transfer.getLast()
                || !sameSnapshots
                || !transfer.getCounters().equals(store.tables().get(OriginSchema.INHERITED_COUNTERS))
                || standing.following().asOf().plus(Duration.ofMinutes(1)).isBefore(asOf)) {
            applying.reach(transfer, asOf);
        }
        applying.admitIfWhole();
    }

    private void hangUp(String why) {
        if (call != null) {
            call.end(why, false);
        }
        trouble = why;
    }

    private void ended(String why, boolean refused) {
        call = null;
        batches.clear();
        if (!why.equals(trouble)) {
            LOG.warning("The mirror is not following. " + why);
        }
        trouble = why;
        notBefore = loop.nanos() + (refused ? AFTER_REFUSAL : TICK).toNanos();
    }

    /** Hears that its aim has changed. */
    void hurry() {
        refusal = Optional.empty();
        notBefore = loop.nanos();
        advance();
    }

    private Optional<Instant> asOf() {
        OriginSchema.Following following = standing.following();
        return following
                .state()
                .map(_ -> currentAt.filter(following.asOf()::isBefore).orElse(following.asOf()));
    }

    MirrorStatus status() {
        boolean connected = call != null && call.isWelcome();
        String state = standing.following().aim() != Aim.FOLLOW
                ? MirrorStatus.PROMOTING
                : !connected || !trouble.isEmpty()
                        ? MirrorStatus.DISCONNECTED
                        : asOf().isEmpty() ? MirrorStatus.COPYING : MirrorStatus.FOLLOWING;
        String message = !trouble.isEmpty()
                ? trouble
                : switch (state) {
                    case MirrorStatus.PROMOTING -> "Its origin is handing over.";
                    case MirrorStatus.COPYING -> "It serves once its first copy is whole.";
                    default -> refusal.orElse("It follows its origin.");
                };
        return new MirrorStatus(
                state,
                message,
                asOf().orElse(null),
                asOf().map(time ->
                                Math.max(0, Duration.between(time, loop.now()).toMillis() / 1000.0))
                        .orElse(0.0),
                receivedBytes,
                refusal.isPresent() ? refusedAt : null,
                List.of());
    }
}
