package io.flexcache.cache.write;

import static java.util.Objects.requireNonNull;

import io.flexcache.cache.ahead.ChangeWalk;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.delegation.Returns;
import io.flexcache.cache.fetch.Copies;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Turns;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The write delegations that a mutation needs, or must be rid of. Its methods throw {@link NotYet} while one is on its way. Only the loop may call it. */
public final class Holds {

    private static final int ANY_USER = -1;

    private final PeerId id;
    private final Store store;
    private final Delegations delegations;
    private final Returns returns;
    private final SiteClaims clients;
    private final Copies copies;
    private final ChangeWalk ahead;
    private final Turns turns;

    public Holds(
            Loop loop,
            PeerId id,
            Store store,
            Delegations delegations,
            Returns returns,
            SiteClaims clients,
            Copies copies,
            ChangeWalk ahead) {
        this.id = id;
        this.store = store;
        this.delegations = delegations;
        this.returns = returns;
        this.clients = clients;
        this.copies = copies;
        this.ahead = ahead;
        turns = new Turns(loop);
    }

    /** Those that the cache does not hold. */
    List<InodeId> lacking(List<InodeId> inodes) {
        List<InodeId> lacking = new ArrayList<>();
        for (InodeId inode : inodes) {
            Held held = delegations.writer(inode);
            if (held == null) {
                lacking.add(inode);
            } else if (!held.isWritable()) {
                throw new NotYet(returns.returned());
            }
        }
        return lacking;
    }

    /** Whether the cache may change it now. */
    boolean has(InodeId inode) {
        Held held = delegations.writer(inode);
        return held != null && held.isWritable();
    }

    /** Notes that a mutation lacks these, so that those around them may be taken ahead. */
    void missed(Caller caller, Mutation mutation, @Nullable InodeId folder, List<InodeId> lacking) {
        boolean changesFile = folder == null
                || !lacking.contains(folder)
                || (mutation instanceof Mutation.Remove remove
                        && store.directories()
                                .find(folder, remove.name())
                                .map(entry -> delegations.writer(entry.inode()))
                                .isEmpty());
        ahead.missed(caller.uid(), folder, lacking.getFirst(), changesFile);
    }

    /** An open does not say whose it is, so all count as one user's. */
    void openMissed(InodeId file) {
        ahead.missed(ANY_USER, null, file, true);
    }

    void requireSettled(List<InodeId> lacking) {
        ahead.requireSettled(lacking);
    }

    <T> CompletableFuture<T> forwarded(List<InodeId> inodes, CompletableFuture<T> answer) {
        ahead.forwarded(inodes, answer);
        return answer;
    }

    void requireRoomFor(Caller caller) {
        clients.requireRoomFor(caller);
    }

    /** Follows a change that was written back. */
    void changed(Plan plan, Caller caller) {
        ahead.changed(plan.changed());
        clients.opened(caller, plan.outcome());
    }

    boolean areWorthAsking(List<InodeId> lacking) {
        return lacking.stream().noneMatch(this::isSharedDirectory)
                && lacking.stream().noneMatch(this::isAwaited);
    }

    /** The origin would not delegate it, so asking would only cost a round trip. */
    private boolean isSharedDirectory(InodeId inode) {
        return store.tree()
                .find(inode)
                .filter(copy -> copy.isDirectory() && delegations.writer(copy.parent()) == null)
                .isPresent();
    }

    CompletableFuture<Void> acquire(List<InodeId> lacking) {
        return CompletableFuture.allOf(lacking.stream()
                .map(inode -> copies.acquire(Wire.Kind.WRITE, inode))
                .toArray(CompletableFuture<?>[]::new));
    }

    void requireUndelegated(List<InodeId> inodes, Caller caller) {
        inodes.forEach(inode -> clients.requireUndelegated(inode, caller.client(), true));
    }

    /**
     * Write-back has ended, but the cache keeps the file until this client returns its delegation, which the client does
     * only once its writes are answered. Sent around, they would wait for that return.
     */
    boolean areUnderDelegationOf(Caller caller, List<InodeId> named) {
        return named.stream()
                .allMatch(inode -> delegations.writer(inode) != null && clients.isDelegatedTo(inode, caller.client()));
    }

    /** The origin changes nothing that a cache holds, and may not even have heard of an inode that the cache made. */
    void release(List<InodeId> inodes, Caller caller, long cameAt) {
        release(inodes, inodes, caller, cameAt);
    }

    /** The origin must have all of a copy's source too, which other clients may go on reading. */
    void release(Copy copy, Caller caller, long cameAt) {
        release(List.of(copy.source(), copy.target()), List.of(copy.target()), caller, cameAt);
    }

    /** No other client has writes to the file that the cache lacks. */
    void requireFlushedByClients(InodeId file, Caller caller) {
        clients.requireUndelegated(file, caller.client(), false);
    }

    private void release(List<InodeId> inodes, List<InodeId> changed, Caller caller, long cameAt) {
        ahead.requireSettled(inodes);

        inodes.stream().map(delegations::writer).filter(Objects::nonNull).forEach(returns::giveBackNow);
        for (InodeId inode : inodes) {
            if (delegations.writer(inode) != null) {
                turns.waited(inode, PeerId.ORIGIN, cameAt);
                throw new NotYet(returns.returned());
            }
            clients.requireUndelegated(inode, caller.client(), changed.contains(inode));
        }
    }

    /** Whether a mutation that only the origin can run has waited for the inode, and may be about to come again. */
    boolean isAwaited(InodeId inode) {
        return turns.isOwedToOtherThan(id, inode);
    }

    /**
     * A folder's move relies on where its new ancestors are, so it must reach the origin after their changes. Ahead of
     * them it could close a loop there, which a revoke would make last.
     */
    List<Attributes> dirtyAncestors(Plan plan) {
        Attributes moved = plan.outcome().subject();
        Attributes before = moved.isDirectory() ? plan.outcome().before().get(moved.id()) : null;
        if (before == null) {
            return List.of();
        }
        List<Attributes> dirty = new ArrayList<>();
        for (InodeId above = moved.parent(); !above.equals(before.parent()) && !above.equals(InodeId.ROOT); ) {
            Attributes ancestor = copies.certain(above);
            if (delegations.isDirty(above) && !plan.changed().contains(above)) {
                if (!requireNonNull(delegations.writer(above)).isWritable()) {
                    throw new NotYet(returns.returned());
                }
                dirty.add(ancestor);
            }
            above = ancestor.parent();
        }
        return dirty;
    }
}
