package io.flexcache.cache.write;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.cache.Cache;
import io.flexcache.cache.delegation.Held;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.tree.Occupancy;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.change.Planner;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.NotYet;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** One mutation, from its arrival to its answer. Only the loop may call it. */
public final class Write {
    private final Cache cache;
    private final Caller caller;
    private final Mutation mutation;
    private final boolean stable;
    /** The origin is asked for delegations once; if that was not enough, it runs the mutation itself. */
    private boolean asked;

    /** It was charged for a range within its file, which only the origin knows to be paid for or not. */
    private boolean guessed;

    private boolean around;

    private final long cameAt;

    public Write(Cache cache, Caller caller, Mutation mutation, boolean stable) {
        this.cache = cache;
        this.caller = caller;
        this.mutation = mutation;
        this.stable = stable;
        cameAt = cache.loop().nanos();
    }

    public CompletableFuture<Outcome> run() {
        return Attempts.patiently(cache.loop(), this::attempt).exceptionallyCompose(refusal -> {
            if (guessed && !around && VolumeException.failureOf(refusal) == Failure.OVER_QUOTA) {
                around = true;
                return run();
            }
            return cache.store().settled(failedFuture(refusal));
        });
    }

    private CompletableFuture<Outcome> attempt() {
        List<InodeId> named = named();
        cache.link().requireUnrefused();
        cache.store().requireReadyFor(named);
        if (((cache.isWriteback() && !around) || isUnderCallersDelegation(named)) && holds(named, !isAboutNames())) {
            Plan plan = Planner.plan(
                    cache.writeBack().view(), caller, mutation, cache.loop().now());
            if (plan.effects().isEmpty()) {
                return unchanged(plan);
            }
            plan.requireFoldersWithin(cache.terms().settings().maxFolderEntries());
            if (holds(
                    plan.changed().stream()
                            .filter(plan.outcome().before()::containsKey)
                            .toList(),
                    true)) {
                plan.changed().forEach(inode -> cache.clients().requireUndelegated(inode, caller.client(), true));
                Optional<Outcome> made = writeBack(plan);
                if (made.isPresent()) {
                    return stable
                            ? cache.store()
                                    .syncVisible()
                                    .thenApply(_ -> made.get().asStable())
                            : completedFuture(made.get());
                }
            }
        }
        Optional<Plan> foreseen = foresee();
        if (foreseen.isPresent() && foreseen.get().effects().isEmpty()) {
            return unchanged(foreseen.get());
        }
        release(foreseen.map(Plan::changed)
                .orElse(mutation instanceof Mutation.Link link ? List.of(link.directory(), link.inode()) : named));
        return cache.writeAround().forward(caller, mutation, named);
    }

    private Optional<Outcome> writeBack(Plan plan) {
        cache.store().requireReadyFor(plan.changed());
        Occupancy.Count count = cache.store().occupancy().count(plan, mutation).orElse(null);
        Attributes before = plan.outcome().before().get(plan.outcome().subject().id());
        guessed = count != null
                && before != null
                && count.growth() > plan.outcome().subject().size() - before.size();
        return cache.writeBack().apply(caller, plan, count, Occupancy.Range.allocatedBy(mutation));
    }

    /**
     * Write-back has ended, but the cache keeps the file until this client returns its delegation, which the client does
     * only once its writes are answered. Sent around, they would wait for that return.
     */
    private boolean isUnderCallersDelegation(List<InodeId> named) {
        return named.stream()
                .allMatch(inode -> cache.delegations().writer(inode) != null
                        && cache.clients().isDelegatedTo(inode, caller.client()));
    }

    /** The origin changes nothing that a cache holds, and may not even have heard of an inode that the cache made. */
    private void release(List<InodeId> inodes) {
        cache.link().requireAskable();
        inodes.stream()
                .map(cache.delegations()::writer)
                .filter(Objects::nonNull)
                .forEach(cache.returns()::giveBackNow);
        for (InodeId inode : inodes) {
            if (cache.delegations().writer(inode) != null) {
                cache.writeAround().waited(inode, cameAt);
                throw new NotYet(cache.returns().returned());
            }
            cache.clients().requireUndelegated(inode, caller.client(), true);
        }
    }

    private CompletableFuture<Outcome> unchanged(Plan plan) {
        return cache.store().settled(completedFuture(plan.outcome().asStable()));
    }

    /** Whether the cache may change them all. It throws {@link NotYet} when that may soon be so. */
    private boolean holds(List<InodeId> inodes, boolean worthAsking) {
        List<InodeId> lacking = new ArrayList<>();
        for (InodeId inode : inodes) {
            Held held = cache.delegations().writer(inode);
            if (held == null) {
                lacking.add(inode);
            } else if (!held.isWritable()) {
                throw new NotYet(cache.returns().returned());
            }
        }
        if (!lacking.isEmpty()
                && worthAsking
                && !asked
                && cache.mayGetWriteDelegations()
                && lacking.stream().noneMatch(this::isSharedDirectory)
                && lacking.stream().noneMatch(cache.writeAround()::isAwaited)) {
            var answers = lacking.stream()
                    .map(inode -> cache.copies().acquire(Wire.Kind.WRITE, inode))
                    .toArray(CompletableFuture<?>[]::new);
            asked = true;
            throw new NotYet(CompletableFuture.allOf(answers));
        }
        return lacking.isEmpty();
    }

    /** The origin would not delegate it, so asking would only cost a round trip. */
    private boolean isSharedDirectory(InodeId inode) {
        return cache.store()
                .tree()
                .find(inode)
                .filter(copy -> copy.isDirectory() && cache.delegations().writer(copy.parent()) == null)
                .isPresent();
    }

    /** The plan by what the cache knows to be current, which spares the WAN a refusal or a change that changes nothing. */
    private Optional<Plan> foresee() {
        try {
            return Optional.of(Planner.plan(
                    new KnownTree(cache), caller, mutation, cache.loop().now()));
        } catch (NotYet unknown) {
            return Optional.empty();
        }
    }

    private boolean isAboutNames() {
        return mutation instanceof Mutation.Create
                || mutation instanceof Mutation.Link
                || mutation instanceof Mutation.Remove
                || mutation instanceof Mutation.Rename;
    }

    /** The directories whose names change, or else the one inode. */
    private List<InodeId> named() {
        return switch (mutation) {
            case Mutation.Create create -> List.of(create.directory());
            case Mutation.Link link -> List.of(link.directory());
            case Mutation.Remove remove -> List.of(remove.directory());
            case Mutation.Rename rename -> List.of(rename.fromDirectory(), rename.toDirectory());
            case Mutation.SetAttributes set -> List.of(set.inode());
            case Mutation.Write write -> List.of(write.inode());
            case Mutation.Allocate allocate -> List.of(allocate.inode());
            case Mutation.Deallocate deallocate -> List.of(deallocate.inode());
            case Mutation.SetXattr set -> List.of(set.inode());
        };
    }
}
