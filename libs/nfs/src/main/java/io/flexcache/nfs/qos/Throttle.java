package io.flexcache.nfs.qos;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.ProtocolLoop;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.loop.Delays;
import io.flexcache.volume.loop.Pace;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Lets requests through at one rate. Each party's go in order, and parties take turns. It belongs to the event loop. */
final class Throttle {
    /** Connections bound their own calls, but a closed one leaves its calls here. Past this, clients ask again later. */
    private static final int MAX_WAITING = 65_536;

    private record Waiting(long cost, CompletableFuture<Void> turn) {}

    private final ProtocolLoop loop;
    private final Pace pace = new Pace();
    private final SequencedMap<Object, Queue<Waiting>> parties = new LinkedHashMap<>();
    private final Delays delays = new Delays();
    private int waiting;
    private @Nullable Future<?> timer;

    Throttle(ProtocolLoop loop) {
        this.loop = loop;
    }

    void set(long perSecond) {
        pace.set(perSecond, System.nanoTime());
        delays.limitedTo(perSecond);
        release();
    }

    Delays delays() {
        return delays;
    }

    boolean isLimited() {
        return pace.isLimited();
    }

    CompletableFuture<Void> turn(Object party, long cost) {
        long now = System.nanoTime();
        if (waiting == 0 && pace.delayNanos(now) == 0) {
            pace.spend(cost, now);
            return Futures.DONE;
        }
        if (waiting == MAX_WAITING) {
            return failedFuture(new NfsException(Status.DELAY));
        }
        var turn = new CompletableFuture<Void>();
        parties.computeIfAbsent(party, _ -> new ArrayDeque<>()).add(new Waiting(cost, turn));
        delays.nowWaiting(++waiting, now);
        if (waiting == 1) {
            schedule();
        }
        return turn;
    }

    void refund(long amount) {
        if (amount > 0) {
            pace.spend(-amount, System.nanoTime());
            schedule();
        }
    }

    private void release() {
        while (waiting > 0 && pace.delayNanos(System.nanoTime()) == 0) {
            Map.Entry<Object, Queue<Waiting>> party = parties.pollFirstEntry();
            Waiting next = party.getValue().remove();
            if (!party.getValue().isEmpty()) {
                parties.putLast(party.getKey(), party.getValue());
            }
            delays.nowWaiting(--waiting, System.nanoTime());
            pace.spend(next.cost, System.nanoTime());
            next.turn.complete(null);
        }
        schedule();
    }

    private void schedule() {
        if (timer != null) {
            timer.cancel(false);
        }
        timer = waiting == 0
                ? null
                : loop.schedule(this::release, Duration.ofNanos(pace.delayNanos(System.nanoTime())));
    }
}
