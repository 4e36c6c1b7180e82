package io.flexcache.cache.write;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.cache.delegation.Opposition;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.mode.CacheMode;
import io.flexcache.store.Store;
import io.flexcache.store.tree.Occupancy;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.Terms;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.Use;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Takes each mutation from its arrival to its answer: written back if the cache holds all that it changes, and else written around. Only the loop may call it, but to prepare a mutation. */
public final class Writer {
    /** A name may keep moving to another inode while the one that it led to is asked for. */
    private static final int MAX_VANISHED = 3;

    private final Loop loop;
    private final Store store;
    private final OriginLink link;
    private final CacheMode mode;
    private final Plans plans;
    private final Holds holds;
    private final WriteBack writeBack;
    private final WriteAround writeAround;
    private final Opposition opposition;

    public Writer(
            Loop loop,
            Store store,
            OriginLink link,
            CacheMode mode,
            Plans plans,
            Holds holds,
            WriteBack writeBack,
            WriteAround writeAround,
            Opposition opposition) {
        this.opposition = opposition;
        this.loop = loop;
        this.store = store;
        this.link = link;
        this.mode = mode;
        this.plans = plans;
        this.holds = holds;
        this.writeBack = writeBack;
        this.writeAround = writeAround;
    }

    /** Notes the mutation's arrival, and gives what runs it on the loop. */
    public Supplier<CompletableFuture<Outcome>> prepare(Caller caller, Mutation mutation, boolean stable) {
        return new Write(caller, mutation, stable)::run;
    }

    /** Asks for the write delegation of a file that is being opened for a change. Gives nothing if that would be in vain. */
    public Optional<CompletableFuture<Void>> askFor(InodeId file) {
        List<InodeId> lacking = List.of(file);
        if (!mode.isWriteback() || !mode.mayGetWriteDelegations() || !holds.areWorthAsking(lacking)) {
            return Optional.empty();
        }
        holds.requireSettled(lacking);
        return Optional.of(holds.acquire(lacking));
    }

    /** Notes that an open lacks that delegation, so that those around it may be taken ahead. */
    public void missed(InodeId file) {
        holds.openMissed(file);
    }

    /** Completes once every change made so far is durable, unless the origin will never take some. */
    public CompletableFuture<Void> commit() {
        return Attempts.patiently(loop, () -> {
            if (writeBack.hasDirty()) {
                link.requireUnrefused();
            }
            return writeBack.sync();
        });
    }

    private final class Write {
        private final Caller caller;
        private final Mutation mutation;
        private final boolean stable;
        private final long cameAt = loop.nanos();

        /** The origin is asked for delegations once; if that was not enough, it runs the mutation itself. */
        private boolean asked;

        /** It was charged for a range within its file, which only the origin knows to be paid for or not. */
        private boolean guessed;

        private boolean around;
        private boolean missed;
        private int vanished;

        Write(Caller caller, Mutation mutation, boolean stable) {
            this.caller = caller;
            this.mutation = mutation;
            this.stable = stable;
        }

        CompletableFuture<Outcome> run() {
            return Attempts.patiently(loop, this::attemptAsNamesAre).exceptionallyCompose(refusal -> {
                if (guessed && !around && VolumeException.failureOf(refusal) == Failure.OVER_QUOTA) {
                    around = true;
                    return run();
                }
                return store.visibility().settled(failedFuture(refusal));
            });
        }

        /** An inode that a name led to may be gone by the time it is asked for. That makes no handle of the caller's stale. */
        private CompletableFuture<Outcome> attemptAsNamesAre() {
            try {
                return attempt();
            } catch (NotYet notYet) {
                throw !isAboutNames()
                        ? notYet
                        : new NotYet(Futures.completion(notYet.until())
                                .exceptionallyCompose(thrown ->
                                        VolumeException.failureOf(thrown) == Failure.STALE && ++vanished <= MAX_VANISHED
                                                ? Futures.done()
                                                : failedFuture(thrown)));
            }
        }

        private CompletableFuture<Outcome> attempt() {
            List<InodeId> named = named();
            link.requireUnrefused();
            store.requireReadyFor(named);
            if (((mode.isWriteback() && !around) || holds.areUnderDelegationOf(caller, named))
                    && holdsAll(named, !isAboutNames())) {
                Plan plan = plans.plan(caller, mutation);
                if (plan.effects().isEmpty()) {
                    return unchanged(plan);
                }
                if (holdsAll(
                        plan.changed().stream()
                                .filter(plan.outcome().before()::containsKey)
                                .toList(),
                        true)) {
                    holds.requireUndelegated(plan.changed(), caller);
                    opposition.requireNone(Use.of(caller, mutation, plan.outcome()), cameAt);
                    holds.requireRoomFor(caller);
                    Optional<Outcome> made = writeBack(plan);
                    if (made.isPresent()) {
                        holds.changed(plan, caller);
                        return stable
                                ? store.visibility()
                                        .syncMutation()
                                        .thenApply(_ -> made.get().asStable())
                                : completedFuture(made.get());
                    }
                }
            }
            // The origin does not know all of this cache's claims, so the files that a name leads to must be found
            // here.
            Optional<Plan> foreseen = opposition.isPossibleHere() && Use.needsPlan(mutation)
                    ? Optional.of(plans.investigate(caller, mutation))
                    : plans.foresee(caller, mutation);
            if (foreseen.isPresent() && foreseen.get().effects().isEmpty()) {
                return unchanged(foreseen.get());
            }
            link.requireAskable();
            List<InodeId> changed = foreseen.map(Plan::changed)
                    .orElse(mutation instanceof Mutation.Link name ? List.of(name.directory(), name.inode()) : named);
            holds.release(changed, caller, cameAt);
            opposition.requireNoneHere(foreseen.map(plan -> Use.of(caller, mutation, plan.outcome()))
                    .orElseGet(() -> Use.of(caller, mutation)));
            holds.requireRoomFor(caller);
            return holds.forwarded(changed, writeAround.forward(caller, mutation, named));
        }

        private Optional<Outcome> writeBack(Plan plan) {
            store.requireReadyFor(plan.changed());
            Occupancy.Count count = store.occupancy().count(plan, mutation).orElse(null);
            Attributes before =
                    plan.outcome().before().get(plan.outcome().subject().id());
            guessed = count != null
                    && before != null
                    && count.growth() > plan.outcome().subject().size() - before.size();
            return writeBack.apply(
                    caller, plan, count, Occupancy.Range.allocatedBy(mutation), holds.dirtyAncestors(plan));
        }

        private CompletableFuture<Outcome> unchanged(Plan plan) {
            return store.visibility().settled(completedFuture(plan.outcome().asStable()));
        }

        /** Whether the cache may change them all. It throws {@link NotYet} when that may soon be so. */
        private boolean holdsAll(List<InodeId> inodes, boolean mayAsk) {
            List<InodeId> lacking = holds.lacking(inodes);
            if (!lacking.isEmpty()) {
                if (!missed) {
                    missed = true;
                    holds.missed(caller, mutation, isAboutNames() ? named().getLast() : null, lacking);
                }
                holds.requireSettled(lacking);
            }
            if (!lacking.isEmpty()
                    && mayAsk
                    && !asked
                    && mode.mayGetWriteDelegations()
                    && holds.areWorthAsking(lacking)) {
                CompletableFuture<Void> answered = holds.acquire(lacking);
                asked = true;
                throw new NotYet(answered);
            }
            return lacking.isEmpty();
        }

        private boolean isAboutNames() {
            return !caller.terms().has(Terms.Rule.STREAMS)
                    && (mutation instanceof Mutation.Create
                            || mutation instanceof Mutation.Link
                            || mutation instanceof Mutation.Remove
                            || mutation instanceof Mutation.Rename);
        }

        /** The directories whose names change, or else the one inode. */
        private List<InodeId> named() {
            return switch (mutation) {
                case Mutation.Create create -> List.of(create.directory());
                case Mutation.Link name -> List.of(name.directory());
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
}
