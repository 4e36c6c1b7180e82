package io.flexcache.cache.ahead;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.fetch.Grants;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Asks in batches for delegations of one kind that no client waits for yet. It asks a few times for those that another site is using. Only the loop may call it. */
final class Wishes {
    private static final int MAX_ROUNDS = 7;
    private static final Duration LEAST_PAUSE = Duration.ofMillis(1);
    private static final Duration FIRST_PAUSE = Duration.ofMillis(25);

    enum Result {
        HELD,
        IN_USE,
        REFUSED
    }

    private static final class Wish {
        final InodeId inode;
        final CompletableFuture<Result> result = new CompletableFuture<>();
        int rounds;

        /** A client waits for its next request. */
        boolean awaited;

        /** Null between two requests. */
        @Nullable
        CompletableFuture<Void> request = new CompletableFuture<>();

        Wish(InodeId inode) {
            this.inode = inode;
        }

        void answered() {
            CompletableFuture<Void> waitedFor = request;
            request = null;
            if (waitedFor != null) {
                waitedFor.complete(null);
            }
        }
    }

    private final Loop loop;
    private final OriginLink link;
    private final LinkShare share;
    private final Delegations delegations;
    private final Grants grants;
    private final Wire.Kind kind;
    private final Predicate<InodeId> busy;

    /** A sweep's allowance bounds them. */
    private final Map<InodeId, Wish> wishes = new HashMap<>();

    private final SequencedSet<Wish> due = new LinkedHashSet<>();
    private boolean waitingForRoom;

    /** What is {@code busy} counts as in use, and is not asked for meanwhile. */
    Wishes(
            Loop loop,
            OriginLink link,
            LinkShare share,
            Delegations delegations,
            Grants grants,
            Wire.Kind kind,
            Predicate<InodeId> busy) {
        this.loop = loop;
        this.link = link;
        this.share = share;
        this.delegations = delegations;
        this.grants = grants;
        this.kind = kind;
        this.busy = busy;
    }

    boolean isHeld(InodeId inode) {
        return kind == Wire.Kind.WRITE ? delegations.writer(inode) != null : delegations.isCurrent(inode);
    }

    boolean isWanted(InodeId inode) {
        return wishes.containsKey(inode);
    }

    CompletableFuture<Result> want(InodeId inode) {
        if (isHeld(inode)) {
            return completedFuture(Result.HELD);
        }
        Wish wish = wishes.get(inode);
        if (wish == null) {
            wish = new Wish(inode);
            wishes.put(inode, wish);
            askSoon(wish);
        }
        return wish.result;
    }

    /** The request for the inode that is under way, or the first one, which then leaves at once. */
    Optional<CompletableFuture<?>> request(InodeId inode) {
        Wish wish = wishes.get(inode);
        if (wish == null || wish.request == null) {
            return Optional.empty();
        }
        if (!wish.awaited && due.contains(wish)) {
            wish.awaited = true;
            due.addFirst(wish);
            loop.execute(this::ask);
        }
        return Optional.of(wish.request);
    }

    private void askSoon(Wish wish) {
        if (due.isEmpty()) {
            loop.execute(this::ask);
        }
        due.add(wish);
    }

    private void ask() {
        while (!due.isEmpty()) {
            int most = Math.clamp(share.room(), due.getFirst().awaited ? 1 : 0, Protocol.MAX_BATCH);
            if (most == 0) {
                waitForRoom();
                return;
            }
            List<Wish> batch = new ArrayList<>();
            while (!due.isEmpty() && batch.size() < most) {
                Wish wish = due.removeFirst();
                wish.awaited = false;
                if (isHeld(wish.inode) || delegations.isDiscarded(wish.inode) || !link.canAsk()) {
                    end(wish, Result.REFUSED);
                } else if (busy.test(wish.inode)) {
                    answered(List.of(wish), Set.of(wish.inode.value()));
                } else {
                    batch.add(wish);
                }
            }
            if (!batch.isEmpty()) {
                send(batch);
            }
        }
    }

    private void waitForRoom() {
        if (!waitingForRoom) {
            waitingForRoom = true;
            Futures.always(share.freed(), () -> {
                waitingForRoom = false;
                ask();
            });
        }
    }

    private void send(List<Wish> batch) {
        boolean ahead = link.originKnows(Protocol.AHEAD).orElse(false);
        Wire.Acquire.Builder request =
                Wire.Acquire.newBuilder().setKind(kind).setAhead(ahead).setGentle(!ahead);
        for (Wish wish : batch) {
            wish.request = requireNonNullElse(wish.request, new CompletableFuture<>());
            request.addInodes(wish.inode.value());
        }
        Futures.when(
                share.during(
                                batch.size(),
                                link.ask(
                                        Lane.CONTROL,
                                        Wire.CacheMessage.newBuilder().setAcquire(request)))
                        .thenApply(answer -> {
                            answer.ifPresent(grants::accept);
                            return answer.map(Wire.OriginMessage::getInUseList).orElse(List.of());
                        }),
                inUse -> answered(batch, Set.copyOf(inUse)),
                _ -> answered(batch, Set.of()));
    }

    private void answered(List<Wish> batch, Set<Long> inUse) {
        List<Wish> again = new ArrayList<>();
        for (Wish wish : batch) {

            if (!inUse.contains(wish.inode.value())) {
                end(wish, Result.REFUSED);
            } else if (++wish.rounds == MAX_ROUNDS) {
                end(wish, Result.IN_USE);
            } else {
                again.add(wish);
                wish.answered();
            }
        }
        if (!again.isEmpty()) {
            // The holder may be much further from the origin than this cache is.
            long pause = (FIRST_PAUSE.toNanos() << (again.getFirst().rounds - 1))
                    - link.lease().roundTripNanos();
            loop.after(Duration.ofNanos(Math.max(LEAST_PAUSE.toNanos(), pause)), () -> again.forEach(this::askSoon));
        }
    }

    private void end(Wish wish, Result unlessHeld) {
        wishes.remove(wish.inode);
        wish.result.complete(isHeld(wish.inode) ? Result.HELD : unlessHeld);
        wish.answered();
    }
}
