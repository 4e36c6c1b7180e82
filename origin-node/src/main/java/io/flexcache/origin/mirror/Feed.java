package io.flexcache.origin.mirror;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.past.Difference;
import io.flexcache.volume.UserError;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.loop.Signal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Logger;

/** The origin's end of one mirror's link. Each {@code Follow} is answered with one transfer. Only the loop may call it. */
final class Feed implements Link.Listener<Wire.CacheMessage> {
    static final Duration SILENCE = Duration.ofSeconds(20);
    static final String FENCED = "It is fenced.";
    static final List<String> CAPABILITIES = List.of(Protocol.PACED, Protocol.MIRROR);

    private static final Logger LOG = Logger.getLogger(Feed.class.getName());
    /** What the mirror may have unconfirmed. */
    private static final long WINDOW_BYTES = 16 << 20;

    private static final Duration RETRY = Duration.ofSeconds(1);
    private static final Duration TIME_TO_HEAR = Duration.ofSeconds(5);

    private final Loop loop;
    private final Store store;
    private final Standing standing;
    private final Peer peer;
    private final Link<Wire.OriginMessage> link;
    private final Handover handover;
    private final Planning planning;
    private final Legacy legacy;
    private final Signal confirmed = new Signal();
    private long unconfirmedBytes;
    private long lastHeard;
    private boolean sending;
    private boolean closed;

    Feed(
            Loop loop,
            Store store,
            Standing standing,
            Peer peer,
            Link<Wire.OriginMessage> link,
            Handover handover,
            Planning planning,
            Legacy legacy) {
        this.loop = loop;
        this.store = store;
        this.standing = standing;
        this.peer = peer;
        this.link = link;
        this.handover = handover;
        this.planning = planning;
        this.legacy = legacy;
    }

    @Override
    public void opened() {
        stirred();
        watch();
    }

    private void watch() {
        if (loop.nanos() - lastHeard > SILENCE.toNanos()) {
            closed("it has gone silent", false);
        } else if (!closed) {
            loop.after(SILENCE.dividedBy(2), this::watch);
        }
    }

    @Override
    public void stirred() {
        lastHeard = loop.nanos();
    }

    @Override
    public void received(Wire.CacheMessage message) {
        stirred();
        switch (message.getBodyCase()) {
            case HELLO -> greet(message.getHello());
            case FOLLOW -> follow(message.getFollow());
            case STAGED_BYTES -> {
                unconfirmedBytes -= message.getStagedBytes();
                confirmed.raise();
                if (message.getStagedBytes() == 0) {
                    send(Lane.CONTROL, Wire.OriginMessage.newBuilder().setBatch(Wire.Batch.getDefaultInstance()));
                }
            }
            case SUPERSEDED -> Futures.when(handover.fence(peer), _ -> refuse(FENCED), this::failed);
            default -> closed("it sent what no mirror does", false);
        }
    }

    private void greet(Wire.Hello hello) {
        if (hello.getCapabilitiesList().contains(Protocol.MIRROR)) {
            LOG.info(() -> "Connected to the mirror \"%s\"".formatted(peer.name()));
            send(
                    Lane.CONTROL,
                    Wire.OriginMessage.newBuilder()
                            .setWelcome(Wire.Welcome.newBuilder()
                                    .setVersion(Protocol.VERSION)
                                    .addAllCapabilities(CAPABILITIES)));
        } else {
            refuse("The offer was for a mirror. Start this cache on an empty folder, with an offer for a cache.");
        }
    }

    private void follow(Wire.Follow follow) {
        Optional<OriginSchema.Fence> fence = standing.fence();
        if (sending) {
            closed("it asked before it had all", false);
        } else {
            sending = true;
            CompletableFuture<String> refusal = follow.getTakesOver() && fence.isEmpty()
                    ? handover.inOrder(peer, () -> !closed)
                            .handle((_, thrown) -> thrown == null
                                    ? ""
                                    : String.valueOf(Futures.cause(thrown).getMessage()))
                    : completedFuture("");
            Futures.when(refusal.thenCompose(why -> transfer(follow, why)), _ -> {}, this::failed);
        }
    }

    private CompletableFuture<Void> transfer(Wire.Follow follow, String refusal) {
        return Attempts.untilDone(loop, () -> {
                    requireOpen();
                    return planning.plan(follow);
                })
                .thenCompose(plan -> legacy.begin(plan.transfer().setRefusal(refusal))
                        .thenCompose(first -> {
                            if (plan.base() == plan.target()) {
                                send(first.setLast(true));
                                return Futures.done();
                            }
                            send(first.setNext(Items.encode(plan.from())));
                            var items =
                                    new Items(store, new Difference(store, plan.base(), plan.target()), plan.from());
                            return Attempts.untilDone(loop, () -> sendMore(items));
                        }));
    }

    private CompletableFuture<Void> sendMore(Items items) {
        requireOpen();
        if (!sending) {
            return Futures.done();
        }
        if (unconfirmedBytes > WINDOW_BYTES) {
            throw new NotYet(confirmed.next());
        }
        throw new NotYet(items.next()
                .thenAcceptAsync(this::send, loop)
                .exceptionallyCompose(thrown -> Futures.cause(thrown) instanceof VolumeException
                        ? loop.pause(RETRY)
                        : failedFuture(Futures.cause(thrown))));
    }

    private void requireOpen() {
        if (closed || standing.mirror(peer.id()).isEmpty()) {
            throw new UserError(Protocol.REMOVED);
        }
    }

    private void send(Wire.Batch.Builder batch) {
        Wire.Batch whole = batch.build();
        sending = !whole.getLast();
        unconfirmedBytes += whole.getSerializedSize();
        send(Lane.BULK, Wire.OriginMessage.newBuilder().setBatch(whole));
    }

    private void send(Lane lane, Wire.OriginMessage.Builder message) {
        if (!closed) {
            link.send(lane, message.build());
        }
    }

    private void failed(Throwable thrown) {
        Futures.report(thrown);
        if (thrown instanceof UserError) {
            refuse(String.valueOf(thrown.getMessage()));
        } else {
            closed(String.valueOf(thrown.getMessage()), false);
        }
    }

    /** The mirror closes the link when it hears; closing it here could overtake the message. */
    private void refuse(String why) {
        send(
                Lane.CONTROL,
                Wire.OriginMessage.newBuilder()
                        .setRefusal(Wire.Refusal.newBuilder().setReason(why)));
        loop.after(TIME_TO_HEAR, () -> closed(why, false));
    }

    boolean isClosed() {
        return closed;
    }

    @Override
    public void closed(String reason, boolean refused) {
        if (!closed) {
            closed = true;
            link.close();
            confirmed.raise();
            LOG.info(() -> "Disconnected from the mirror \"%s\": %s".formatted(peer.name(), reason));
        }
    }
}
