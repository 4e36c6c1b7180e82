package io.flexcache.volume.loop;

import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Lets requests through at one rate. Each party's go in order, and parties take turns. Any thread may call it. */
public final class Throttle {
    /** Connections bound their own requests, but a closed one leaves its requests here. Past this, clients ask again later. */
    private static final int MAX_WAITING = 65_536;

    /** Its one thread starts when the first request has to wait. */
    private static final ScheduledThreadPoolExecutor TIMER = new ScheduledThreadPoolExecutor(
            1, Thread.ofPlatform().name("throttle").daemon().factory());

    static {
        TIMER.setRemoveOnCancelPolicy(true);
    }

    private record Waiting(long cost, CompletableFuture<Void> turn) {}

    private final Pace pace = new Pace();
    private final SequencedMap<Object, Queue<Waiting>> parties = new LinkedHashMap<>();
    private final Delays delays = new Delays();
    private volatile boolean isLimited;
    private boolean halted;
    private int waiting;
    private @Nullable ScheduledFuture<?> timer;

    Throttle() {}

    synchronized void set(long perSecond) {
        pace.set(perSecond, System.nanoTime());
        isLimited = halted || pace.isLimited();
        delays.limitedTo(perSecond);
        schedule();
    }

    /** No request that asks from now on gets its turn. It is for a process that is about to end. */
    public synchronized void halt() {
        halted = true;
        isLimited = true;
    }

    public Delays delays() {
        return delays;
    }

    /** It takes no lock, so a request need not ask for its turn while there is no limit. */
    public boolean isLimited() {
        return isLimited;
    }

    /** Completes on a thread that must not be held up. It fails with {@code TRY_LATER} if too many wait. */
    public synchronized CompletableFuture<Void> turn(Object party, long cost) {
        if (halted) {
            return new CompletableFuture<>();
        }
        long now = System.nanoTime();
        if (waiting == 0 && pace.delayNanos(now) == 0) {
            pace.spend(cost, now);
            return Futures.done();
        }
        if (waiting == MAX_WAITING) {
            return CompletableFuture.failedFuture(new VolumeException(Failure.TRY_LATER));
        }
        var turn = new CompletableFuture<Void>();
        parties.computeIfAbsent(party, _ -> new ArrayDeque<>()).add(new Waiting(cost, turn));
        delays.nowWaiting(++waiting, now);
        if (waiting == 1) {
            schedule();
        }
        return turn;
    }

    /** Gives back what a turn did not use. */
    public synchronized void refund(long amount) {
        if (amount > 0) {
            pace.spend(-amount, System.nanoTime());
            schedule();
        }
    }

    /** The turns complete outside the lock, since what follows them may take others. */
    private void release() {
        for (Waiting next = due(); next != null; next = due()) {
            next.turn.complete(null);
        }
    }

    private synchronized @Nullable Waiting due() {
        if (waiting == 0 || pace.delayNanos(System.nanoTime()) > 0) {
            schedule();
            return null;
        }
        Map.Entry<Object, Queue<Waiting>> party = parties.pollFirstEntry();
        Waiting next = party.getValue().remove();
        if (!party.getValue().isEmpty()) {
            parties.putLast(party.getKey(), party.getValue());
        }
        delays.nowWaiting(--waiting, System.nanoTime());
        pace.spend(next.cost, System.nanoTime());
        return next;
    }

    private void schedule() {
        if (timer != null) {
            timer.cancel(false);
        }
        timer = waiting == 0
                ? null
                : TIMER.schedule(this::release, pace.delayNanos(System.nanoTime()), TimeUnit.NANOSECONDS);
    }
}
