package io.flexcache.nfs.v4.state;

import io.flexcache.nfs.status.Status;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Claims;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Opens and locks. Each change is put to the node first and noted only once the node has agreed, so a refusal or a
 * delay leaves everything as it was.
 */
public final class Holdings {
    private static final long LAST_BYTE = -1;

    private record Key(Client client, InodeId file) {}

    private final Site site;
    private final FileIndex files;
    private final Turns<Key> turns;

    Holdings(Site site, FileIndex files) {
        this.site = site;
        this.files = files;
        this.turns = new Turns<>(site.transport().loop());
    }

    /** Runs one of the changes below once the client's earlier ones to that file are over. */
    public <T extends @Nullable Object> CompletableFuture<T> inTurn(
            Client client, InodeId file, Supplier<CompletableFuture<T>> change) {
        CompletableFuture<T> done = turns.take(new Key(client, file), () -> {
            Status.EXPIRED.raiseIf(client.ended);
            return change.get();
        });
        client.pending++;
        return done.whenComplete((_, _) -> {
            client.pending--;
            client.settle();
            client.renew();
        });
    }

    public CompletableFuture<OpenState> open(StateOwner owner, InodeId file, int access, int deny) {
        OpenState open = owner.states.get(file) instanceof OpenState held ? held : new OpenState(owner, file);
        // An owner's own earlier open counts as much as anyone's (RFC 7530 section 9.9).
        Status.SHARE_DENIED.raiseIf(((open.deny() & access) | (open.access() & deny)) != 0);
        var union = new Claim.Open(owner.name(), open.access() | access, open.deny() | deny);
        return site.ask(sharing -> sharing.open(file, union)).thenApply(_ -> {
            Status.EXPIRED.raiseIf(owner.client().ended);
            if (owner.states.put(file, open) == null) {
                owner.client().add(open);
                files.add(open);
            }
            open.widen(union, access, deny);
            return open;
        });
    }

    public CompletableFuture<Void> downgrade(OpenState open, int access, int deny) {
        Status.INVAL.raiseIf(!open.canNarrowTo(access, deny));
        var narrower = new Claim.Open(open.owner.name(), access, deny);
        return site.ask(sharing -> sharing.open(open.file(), narrower)).thenRun(() -> open.narrow(narrower));
    }

    /** Closes, and releases the locks that were taken under the open. */
    public CompletableFuture<Void> close(OpenState open) {
        var unlocked =
                open.locks.stream().filter(lock -> !lock.ranges.isEmpty()).map(lock -> unlock(lock, 0, LAST_BYTE));
        return CompletableFuture.allOf(unlocked.toArray(CompletableFuture<?>[]::new))
                .thenCompose(_ -> site.ask(sharing -> sharing.close(open.file(), open.owner.name())))
                .thenRun(() -> {
                    List.copyOf(open.locks).forEach(this::free);
                    files.remove(open);
                    open.owner.states.remove(open.file());
                    if (open.holder().usesSessions()) {
                        open.holder().remove(open);
                    } else {
                        open.holder().remove(open.owner.lastClosed);
                        open.owner.lastClosed = open;
                    }
                });
    }

    /** The owner's lock state for the open's file; a new one is kept only once a lock has been granted. */
    public LockState lockState(StateOwner owner, OpenState open) {
        return owner.states.get(open.file()) instanceof LockState held ? held : new LockState(owner, open);
    }

    /** Takes the lock, or gives the one in its way. */
    public CompletableFuture<Optional<Claim.Lock>> lock(LockState state, Claim.Lock lock) {
        List<Claim> next = Claims.with(state.ranges, lock);
        requireRoom(state, next);
        return site.ask(sharing -> sharing.lock(state.file(), lock)).thenApply(conflict -> {
            if (conflict.isEmpty()) {
                if (state.owner.states.put(state.file(), state) == null) {
                    state.holder().add(state);
                    state.open.locks.add(state);
                }
                setRanges(state, next);
            }
            return conflict;
        });
    }

    public CompletableFuture<Optional<Claim.Lock>> test(InodeId file, Claim.Lock lock) {
        return site.ask(sharing -> sharing.test(file, lock));
    }

    public CompletableFuture<Void> unlock(LockState state, long first, long last) {
        List<Claim> next = Claims.withoutRange(state.ranges, state.owner.name(), first, last);
        requireRoom(state, next);
        return site.ask(sharing -> sharing.unlock(state.file(), state.owner.name(), first, last))
                .thenRun(() -> setRanges(state, next));
    }

    public void free(LockState state) {
        Status.LOCKS_HELD.raiseIf(!state.ranges.isEmpty());
        state.open.locks.remove(state);
        state.owner.states.remove(state.file(), state);
        state.holder().remove(state);
    }

    public void releaseLockOwner(StateOwner owner) {
        List<LockState> states =
                owner.states().stream().map(LockState.class::cast).toList();
        Status.LOCKS_HELD.raiseIf(states.stream().anyMatch(state -> !state.ranges.isEmpty()));
        states.forEach(this::free);
        owner.client().forgetIfIdle(owner);
    }

    private static void requireRoom(LockState state, List<Claim> next) {
        if (next.size() > state.ranges.size()) {
            Status.RESOURCE.raiseIf(next.size() > Limits.RANGES_PER_LOCK_STATE);
            state.holder().requireRoom(next.size() - state.ranges.size());
        }
    }

    private static void setRanges(LockState state, List<Claim> next) {
        state.holder().charge(next.size() - state.ranges.size());
        state.ranges = next;
    }
}
