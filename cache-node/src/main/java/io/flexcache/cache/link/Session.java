package io.flexcache.cache.link;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Outbox;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.log.Log;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.logging.Logger;

/** One link to the origin: dialled, then greeting, then up, then leased, until it ends. Only the loop may call it. */
final class Session implements Link.Listener<Wire.OriginMessage> {
    private static final Logger LOG = Logger.getLogger(Session.class.getName());
    private static final Duration DIAL_TIME = Duration.ofSeconds(4);
    private static final Duration SILENCE = Duration.ofSeconds(10);

    /** Who keeps a session. */
    interface Keeper {
        /** The record that must be durable before the origin is told what the cache holds. */
        long relinquishedAt();

        /** Sorts out what the cache has of an earlier era. {@code ask} fails when the session ends. */
        CompletableFuture<Void> takeBack(Function<Wire.Compare, CompletableFuture<Wire.Verdicts>> ask);

        /** Gives what the cache holds. */
        Wire.Resume welcomed(Wire.Welcome welcome);

        void up();

        /** Comes first, for each message once the session is up. */
        void creditsIn(Wire.OriginMessage message);

        void leased(Wire.Lease lease);

        /** The origin has answered the resume, or a renewal. */
        void connected();

        /** Any message but a lease or its extension. */
        void received(Wire.OriginMessage message);

        void measured(long sendingBytes, long receivingBytes);

        void ended(String why, boolean isRefusal);
    }

    private final Loop loop;
    private final Log log;
    private final Handshake handshake;
    private final Renewals renewals;
    private final Keeper keeper;
    private final Link<Wire.CacheMessage> link;
    private final Outbox<Wire.CacheMessage> outbox;

    /** The bulk lane waits for it, or a message there could overtake the resume. */
    private final CompletableFuture<Void> leased = new CompletableFuture<>();

    private CompletableFuture<Wire.Verdicts> verdicts = new CompletableFuture<>();
    private boolean opened;
    private boolean up;
    private boolean ended;
    private boolean paced;
    private long lastHeard;

    Session(Loop loop, Log log, Link.Dialer dialer, Handshake handshake, Lease lease, Keeper keeper) {
        this.loop = loop;
        this.log = log;
        this.handshake = handshake;
        this.keeper = keeper;
        renewals = new Renewals(loop, lease);
        lastHeard = loop.nanos();
        link = dialer.dial(this);
        outbox = new Outbox<>(link, thrown -> closed("the cache's disk has failed", false));
    }

    boolean isOpened() {
        return opened;
    }

    boolean isUp() {
        return up;
    }

    boolean isLeased() {
        return leased.isDone();
    }

    /** A {@code patient} dial is given as long as a link that is open. */
    boolean isSilent(boolean patient) {
        return loop.nanos() - lastHeard > (opened || patient ? SILENCE : DIAL_TIME).toNanos();
    }

    void keepLease() {
        if (up) {
            renewals.due(paced && isLeased()).ifPresent(message -> send(Lane.CONTROL, message, 0));
        }
    }

    void send(Lane lane, Wire.CacheMessage.Builder message, long durableUpTo) {
        CompletableFuture<Void> durable = log.syncTo(durableUpTo);
        outbox.send(
                lane,
                lane == Lane.BULK && !isLeased() ? CompletableFuture.allOf(durable, leased) : durable,
                () -> message.setMark(handshake.mark()).build());
    }

    @Override
    public void opened() {
        opened = true;
        measured(Long.MAX_VALUE, Long.MAX_VALUE);
        lastHeard = loop.nanos();
        send(Lane.CONTROL, handshake.hello(), keeper.relinquishedAt());
    }

    @Override
    public void stirred() {
        lastHeard = loop.nanos();
    }

    @Override
    public void measured(long sendingBytes, long receivingBytes) {
        keeper.measured(sendingBytes, receivingBytes);
    }

    @Override
    public void received(Wire.OriginMessage message) {
        lastHeard = loop.nanos();
        try {
            if (message.hasRefusal()) {
                closed(Bytes.of(message.getRefusal().getReason()).toString(), true);
            } else if (up) {
                handle(message);
            } else if (message.hasVerdicts()) {
                verdicts.complete(message.getVerdicts());
            } else if (message.hasWelcome()) {
                welcomed(message.getWelcome());
            } else {
                closed("it did not greet the cache", false);
            }
        } catch (RuntimeException e) {
            Futures.report(e);
            closed("a message could not be handled: " + e.getMessage(), false);
        }
    }

    private void welcomed(Wire.Welcome welcome) {
        String refusal = handshake.refusal(welcome);
        if (refusal != null) {
            closed(refusal, true);
            return;
        }
        if (!handshake.isOfLaterEra(welcome)) {
            resume(welcome, 0);
            return;
        }
        LOG.info("The origin was restored or promoted, so the cache compares what it has");
        Futures.when(
                keeper.takeBack(this::compare),
                _ -> {
                    if (!ended) {
                        handshake.enterEra(welcome);
                        resume(welcome, log.appended());
                    }
                },
                thrown -> closed("its copies could not be compared: " + thrown.getMessage(), false));
    }

    private CompletableFuture<Wire.Verdicts> compare(Wire.Compare copies) {
        verdicts = new CompletableFuture<>();
        if (ended) {
            return failedFuture(new VolumeException(Failure.TRY_LATER));
        }
        send(Lane.CONTROL, Wire.CacheMessage.newBuilder().setCompare(copies), 0);
        return verdicts;
    }

    private void resume(Wire.Welcome welcome, long durableUpTo) {
        paced = welcome.getCapabilitiesList().contains(Protocol.PACED);
        Wire.Resume resume = keeper.welcomed(welcome);
        renewals.asking();
        send(
                Lane.CONTROL,
                Wire.CacheMessage.newBuilder().setResume(resume),
                Math.max(durableUpTo, keeper.relinquishedAt()));
        up = true;
        keeper.up();
    }

    private void handle(Wire.OriginMessage message) {
        handshake.saw(message);
        keeper.creditsIn(message);
        if (message.hasLease()) {
            renewals.renewed(message.getLease());
            keeper.leased(message.getLease());
            if (leased.complete(null)) {
                LOG.info("Connected to the origin");
            }
            keeper.connected();
        } else if (message.hasExtension()) {
            renewals.extended(message.getExtension());
        } else {
            keeper.received(message);
        }
    }

    @Override
    public void closed(String why, boolean isRefusal) {
        if (!ended) {
            ended = true;
            link.close();
            verdicts.completeExceptionally(new VolumeException(Failure.TRY_LATER));
            keeper.ended(why, isRefusal);
        }
    }
}
