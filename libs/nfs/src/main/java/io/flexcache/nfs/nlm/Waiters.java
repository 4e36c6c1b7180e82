package io.flexcache.nfs.nlm;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.nfs.nlm.ClientLockManagers.Taken;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Limits;
import io.flexcache.nfs.v4.state.Site;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Blocked requests. The lock in the way may be released at any site, so the node is asked at intervals. At first the call
 * itself is held, which needs no callback. After that the lock is taken for the client, which is then called back.
 *
 * <p>Clients also ask again by themselves, so dropping a waiter costs only time. Taking back a lock that a client believes it
 * has would cost its data, so a lock is taken back only if the client certainly does not have it.
 */
final class Waiters {
    /** Well under the calls that one connection may have in progress, so that held calls cannot keep an UNLOCK out. */
    static final int MAX_PER_HOST = 128;

    /** Linux lets only a fatal signal end a held call, so a long hold makes a program's own timeout late. */
    private static final int HELD_STEPS = 1;

    private static final int HELD_STEPS_WITHOUT_CALLBACKS = 4;
    private static final int MAX_CALLBACKS = 3;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(10);
    private static final Duration LONGEST_PAUSE = Duration.ofMillis(250);

    private static final class Waiter {
        final Wish wish;

        /** The answer to the call, which is held while this is not done. */
        final CompletableFuture<Status> answer = new CompletableFuture<>();

        Duration pause = FIRST_PAUSE;

        /** Its next look, unless one is under way or the lock has been taken. */
        @Nullable
        Future<?> timer;

        /** Whether unlocking its range would undo the grant, and nothing else. */
        boolean undoable;

        boolean gone;

        Waiter(Wish wish) {
            this.wish = wish;
        }
    }

    private final Site site;
    private final Hosts hosts;
    private final ClientLockManagers clients;
    private final boolean translated;

    /** In the order in which they came. */
    private final Map<InodeId, SequencedMap<Claim.Lock, Waiter>> files = new HashMap<>();

    private int count;

    /** With {@code translated}, clients mount another address than the callbacks come from, and are likely to refuse them. */
    Waiters(Site site, Hosts hosts, ClientLockManagers clients, boolean translated) {
        this.translated = translated;
        this.site = site;
        this.hosts = hosts;
        this.clients = clients;
    }

    /** Gives the request's answer: at once or, if its call may be held, within a few steps. */
    CompletableFuture<Status> add(Wish wish, boolean hold) {
        // A client that asks again has stopped waiting for the first answer.
        find(wish.file(), wish.lock()).ifPresent(this::remove);
        if (count >= Limits.LOCK_WAITERS || wish.host().waiters >= MAX_PER_HOST) {
            return completedFuture(Status.LOCKED);
        }
        var waiter = new Waiter(wish);
        files.computeIfAbsent(wish.file(), _ -> new LinkedHashMap<>()).put(wish.lock(), waiter);
        count++;
        wish.host().waiters++;
        if (hold) {
            int steps = translated || !mayCall(wish) ? HELD_STEPS_WITHOUT_CALLBACKS : HELD_STEPS;
            Future<?> timer = site.after(site.step().multipliedBy(steps), () -> waiter.answer.complete(Status.LOCKED));
            var _ = waiter.answer.thenRun(() -> timer.cancel(false));
        } else {
            waiter.answer.complete(Status.LOCKED);
        }
        lookLater(waiter);
        return waiter.answer;
    }

    void cancel(InodeId file, Claim.Lock lock) {
        // One whose lock has been taken stays, for the client's refusal of the callback to free it.
        find(file, lock).filter(waiter -> !waiter.undoable).ifPresent(this::remove);
    }

    /** Hears that a call has been answered with this lock. */
    void granted(Wish wish) {
        find(wish.file(), wish.lock()).ifPresent(waiter -> {
            waiter.answer.complete(Status.OK);
            remove(waiter);
        });
        changed(wish.file(), wish.lock().owner());
    }

    /** Hears that the owner's locks have changed, which may have made way for others. */
    void changed(InodeId file, Owner owner) {
        for (Waiter waiter : at(file)) {
            waiter.undoable &= !waiter.wish.lock().owner().equals(owner);
            if (waiter.timer != null) {
                waiter.timer.cancel(false);
                look(waiter);
            }
        }
    }

    private List<Waiter> at(InodeId file) {
        return files.containsKey(file) ? List.copyOf(files.get(file).values()) : List.of();
    }

    private Optional<Waiter> find(InodeId file, Claim.Lock lock) {
        return Optional.ofNullable(files.get(file)).map(waiters -> waiters.get(lock));
    }

    private void remove(Waiter waiter) {
        if (!waiter.gone) {
            waiter.gone = true;
            count--;
            waiter.wish.host().waiters--;
            files.computeIfPresent(waiter.wish.file(), (_, waiters) -> {
                waiters.remove(waiter.wish.lock());
                return waiters.isEmpty() ? null : waiters;
            });
            waiter.answer.complete(Status.LOCKED);
        }
    }

    private void lookLater(Waiter waiter) {
        waiter.timer = site.after(waiter.pause, () -> look(waiter));
        waiter.pause = Collections.min(List.of(waiter.pause.multipliedBy(2), LONGEST_PAUSE));
    }

    private void look(Waiter waiter) {
        Wish wish = waiter.wish;
        waiter.timer = null;
        if (waiter.gone || wish.host().hasEnded() || (waiter.answer.isDone() && !mayCall(wish))) {
            remove(waiter);
            return;
        }
        var _ = site.ask(sharing -> sharing.test(wish.file(), wish.lock()))
                .thenCompose(conflict -> conflict.isPresent() ? completedFuture(false) : offer(waiter))
                .whenComplete((over, thrown) -> {
                    if (thrown != null && Status.of(thrown) != Status.DELAY) {
                        remove(waiter);
                    } else if (thrown != null || !over) {
                        lookLater(waiter);
                    }
                });
    }

    /** A callback names no machine, so another behind the same address could take it for its own. */
    private boolean mayCall(Wish wish) {
        return hosts.isAloneAtItsAddress(wish.host());
    }

    /** Says whether the waiting is over. No lock is taken for a client that could not be told. */
    private CompletableFuture<Boolean> offer(Waiter waiter) {
        Wish wish = waiter.wish;
        CompletableFuture<Boolean> reachable = waiter.answer.isDone() && !waiter.gone
                ? clients.isReachable(wish.host().machine.address())
                : completedFuture(true);
        return reachable.thenCompose(reached -> {
            if (!reached) {
                remove(waiter);
            }
            return hosts.inTurn(
                    wish.host().machine, wish.file(), () -> waiter.gone ? completedFuture(true) : take(waiter));
        });
    }

    private CompletableFuture<Boolean> take(Waiter waiter) {
        Wish wish = waiter.wish;
        boolean undoable = !wish.host().holdsPartOf(wish.file(), wish.lock());
        return wish.host().lock(wish.file(), wish.lock()).thenApply(conflict -> {
            if (conflict.isPresent()) {
                return false;
            }
            if (waiter.answer.isDone()) {
                changed(wish.file(), wish.lock().owner());
                waiter.undoable = undoable;
                callBack(waiter, 1);
            } else {
                granted(wish);
            }
            return true;
        });
    }

    /** A client also refuses a lock that it has accepted already, so only its first answer can free one. */
    private void callBack(Waiter waiter, int attempt) {
        Wish wish = waiter.wish;
        // A client that has unlocked since may be waiting anew, and would take a late callback for that request's.
        boolean stands = !waiter.gone && !wish.host().hasEnded() && wish.host().holds(wish.file(), wish.lock());
        CompletableFuture<Taken> told = stands && mayCall(wish) ? clients.tellGranted(wish) : completedFuture(Taken.NO);
        var _ = told.thenAccept(taken -> {
            if (taken == Taken.NO && attempt == 1) {
                undo(waiter);
            } else if (taken == Taken.PERHAPS && attempt < MAX_CALLBACKS) {
                callBack(waiter, attempt + 1);
            } else {
                remove(waiter);
            }
        });
    }

    private void undo(Waiter waiter) {
        Wish wish = waiter.wish;
        var _ = hosts.inTurn(wish.host().machine, wish.file(), () -> {
            boolean undoes = waiter.undoable && !waiter.gone;
            remove(waiter);
            return undoes
                    ? wish.host()
                            .unlock(wish.file(), wish.lock())
                            .thenRun(() -> changed(wish.file(), wish.lock().owner()))
                    : Futures.DONE;
        });
    }
}
