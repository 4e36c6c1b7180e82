package io.flexcache.origin.change;

import static java.util.Objects.requireNonNull;

import io.flexcache.origin.delegation.Access;
import io.flexcache.origin.delegation.ClaimRules;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.space.Credits;
import io.flexcache.origin.space.Scrubber;
import io.flexcache.origin.watch.Watches;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Room;
import io.flexcache.store.Store;
import io.flexcache.store.data.Census;
import io.flexcache.store.data.UnfinishedCopies;
import io.flexcache.store.past.PastTree;
import io.flexcache.store.tree.FileTree;
import io.flexcache.store.tree.Occupancy;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Terms;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.change.Planner;
import io.flexcache.volume.change.TreeView;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.Use;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Plans and applies a mutation at the origin. Only the loop may call it. */
public final class Changes {
    private static final Duration CREDIT_PAUSE = Duration.ofMillis(100);

    /**
     * A plan that can be applied in this turn.
     *
     * @param alongside what it does to the room, and a copy's sharing of the data
     * @param copy what it was made for, unless that is a mutation
     */
    public record Admitted(
            Plan plan, Runnable alongside, @Nullable Copy copy) {
        Admitted(Plan plan, Runnable alongside) {
            this(plan, alongside, null);
        }
    }

    private final Loop loop;
    private final Store store;
    private final Credits credits;
    private final Scrubber scrubber;
    private final Orphans orphans;
    private final Overseer overseer;
    private final ClaimRules rules;
    private final Watches watches;
    private boolean readOnly;
    private Limits limits = new Limits() {};

    public Changes(
            Loop loop,
            Store store,
            Credits credits,
            Scrubber scrubber,
            Orphans orphans,
            Overseer overseer,
            ClaimRules rules,
            Watches watches) {
        this.rules = rules;
        this.watches = watches;
        this.loop = loop;
        this.store = store;
        this.credits = credits;
        this.scrubber = scrubber;
        this.orphans = orphans;
        this.overseer = overseer;
        if (store.tables().number(OriginSchema.LAST_INODE) == 0) {
            store.tables().atomically(() -> {
                store.tree().put(Planner.root(loop.now()));
                store.tables().put(OriginSchema.LAST_INODE, InodeId.ROOT.value());
            });
        }
    }

    private TreeView view(Gate.Ticket ticket, UnaryOperator<Attributes> visible) {
        return new TreeView() {
            @Override
            public Attributes inode(InodeId id) {
                if (id.isInSnapshot()) {
                    return PastTree.of(store, id).get(id);
                }
                ticket.need(id, Access.PLAN);
                return visible.apply(store.tree().get(id));
            }

            @Override
            public Optional<Entry> entry(InodeId directory, Bytes name) {
                ticket.need(directory, Access.PLAN);
                return store.directories().find(directory, name);
            }

            @Override
            public Optional<Entry> entryIgnoringCase(InodeId directory, Bytes name) {
                ticket.need(directory, Access.PLAN);
                return store.directories().findIgnoringCase(directory, name);
            }

            @Override
            public InodeId allocate() {
                return PeerId.ORIGIN.inode(store.tables().number(OriginSchema.LAST_INODE) + 1);
            }
        };
    }

    /** Refuses the mutation, or throws {@link NotYet}, unless it can be applied now. */
    public Admitted plan(Gate.Ticket ticket, Caller caller, Mutation mutation, UnaryOperator<Attributes> visible) {
        Plan planned = Planner.plan(view(ticket, visible), caller, mutation, loop.now());
        if (planned.effects().isEmpty()) {
            return new Admitted(planned, () -> {});
        }
        requireWritable();
        planned.requireFoldersWithin(overseer.maxFolderEntries());
        SnapshotFolderName.requireUncovered(planned);
        store.requireWorking();
        Optional<Occupancy.Count> count = store.occupancy().count(planned, mutation);
        Plan plan = count.map(counted -> counted.applyTo(planned)).orElse(planned);
        limits.admit(plan);
        Runnable tidy =
                requireRoom(plan, mutation, count.map(Occupancy.Count::growth).orElse(0L));
        ticket.need(
                plan.changed().stream()
                        .filter(plan.outcome().before()::containsKey)
                        .toList(),
                Access.CHANGE);
        rules.requireUnopposed(ticket.site(), Use.of(caller, mutation, plan.outcome()));
        store.requireReadyFor(plan.changed());
        return new Admitted(plan, () -> {
            count.ifPresent(counted -> counted.reserve().run());
            tidy.run();
        });
    }

    /** For a mirror. */
    public void refuseAll() {
        readOnly = true;
    }

    private void requireWritable() {
        if (readOnly) {
            throw new VolumeException(Failure.READ_ONLY);
        }
    }

    /** The same for a copy. Its target is charged to the quotas in full, and takes room only for its rows. */
    public Admitted plan(Gate.Ticket ticket, Caller caller, Copy copy, UnaryOperator<Attributes> visible) {
        List<InodeId> files =
                copy.source().isInSnapshot() ? List.of(copy.target()) : List.of(copy.source(), copy.target());
        ticket.need(files, Access.PLAN);
        Plan planned = Planner.plan(view(ticket, visible), caller, copy, loop.now());
        if (planned.effects().isEmpty()) {
            return new Admitted(planned, () -> {});
        }
        requireWritable();
        store.requireWorking();
        Attributes source = requireNonNull(planned.outcome().before().get(copy.source()));
        long length = copy.count(source);
        Census.Tally brought = store.census().of(source, copy.sourceOffset(), copy.sourceOffset() + length);
        if (brought.unknown() > 0) {
            throw new VolumeException(Failure.IO);
        }
        Occupancy.Count count = store.occupancy()
                .count(
                        store.tree().get(copy.target()),
                        new Occupancy.Range(copy.targetOffset(), copy.targetOffset() + length),
                        brought.data());
        Plan plan = count.applyTo(planned);
        limits.admit(plan);
        long cost = Protocol.cost(plan.effects()) + UnfinishedCopies.roomFor(brought.extents());
        if (cost > credits.unreservedBytes()) {
            throw lackOfRoom(cost);
        }
        ticket.need(copy.target(), Access.CHANGE);
        rules.requireUnopposed(ticket.site(), Use.of(caller, copy));
        store.requireReadyFor(files);
        if (store.unfinishedCopies().isFull()) {
            throw new NotYet(store.progress());
        }
        return new Admitted(
                plan,
                () -> {
                    count.reserve().run();
                    store.copier().begin(copy, length, brought, store.catalog().stamp());
                },
                copy);
    }

    /** Gives what must follow a write that the volume has no room for, but that takes none. */
    private Runnable requireRoom(Plan plan, Mutation mutation, long growth) {
        long cost = Protocol.cost(plan.effects()) + (mutation instanceof Mutation.Allocate ? Room.toKeep(growth) : 0);
        if (cost <= credits.unreservedBytes() || !(plan.outcome().created() || takesSpace(mutation, growth))) {
            if (mutation instanceof Mutation.Write) {
                store.requireDiskFor(cost);
            }
            return () -> {};
        }
        if (mutation instanceof Mutation.Write(InodeId file, long start, ByteBuffer data)) {
            long end = start + data.remaining();
            if (store.rewrites().admits(store.tree().get(file), start, end)) {
                return () -> store.rewrites().made(file, start, end);
            }
        }
        throw lackOfRoom(cost);
    }

    /** A wait while room may yet come, and else the refusal. */
    private RuntimeException lackOfRoom(long cost) {
        if (cost <= credits.space().totalBytes()
                && (store.extents().isClearingAny()
                        || store.catalog().isReclaiming()
                        || (cost <= credits.space().freeBytes() && scrubber.reclaimCredit()))) {
            return new NotYet(loop.pause(CREDIT_PAUSE));
        }
        return new VolumeException(Failure.NO_SPACE);
    }

    /** Of what makes no inode. What frees space, or takes next to none, works on a full volume. */
    private static boolean takesSpace(Mutation mutation, long growth) {
        return switch (mutation) {
            case Mutation.Link _, Mutation.Write _ -> true;
            case Mutation.Allocate _ -> growth > 0;
            case Mutation.SetXattr set -> set.value() != null;
            case Mutation.Create _,
                    Mutation.Remove _,
                    Mutation.Rename _,
                    Mutation.SetAttributes _,
                    Mutation.Deallocate _ -> false;
        };
    }

    /** {@code alongside} joins the same record. */
    private void apply(Plan plan, Runnable alongside) {
        apply(plan.effects(), () -> {
            if (plan.outcome().created()) {
                store.tables()
                        .put(
                                OriginSchema.LAST_INODE,
                                plan.outcome().subject().id().value());
            }
            alongside.run();
        });
    }

    /** Applies effects that no user asked for, or whose author is known already. */
    public void apply(List<Effect> effects, Runnable alongside) {

        store.tables().atomically(FileTree.dataBytes(effects), () -> {
            limits.change(
                    effects, () -> store.tree().apply(effects, store.catalog().stamp()));
            orphans.note(effects);
            alongside.run();
        });
        limits.changed(effects);
    }

    /** The quotas make changes of their own, so they come later. */
    public void limitWith(Limits chosen) {
        limits = chosen;
    }

    /** Whether the quotas and the room let the cache have another write delegation now. */
    public boolean mayDelegateWrites(Peer peer) {
        return limits.allowsWriteBack(peer) && credits.allowsWriteDelegations();
    }

    /** Applies a user's plan, now. */
    public void apply(PeerId site, Caller caller, Admitted admitted, Runnable alongside) {
        var author = new Overseer.Author(site, caller.uid(), loop.now());
        Runnable tell =
                watches.note(caller.terms().has(Terms.Rule.SELF_REPORTED) ? site : null, admitted.plan.effects());
        Runnable apply = () -> apply(admitted.plan, () -> {
            admitted.alongside.run();
            alongside.run();
        });
        if (admitted.copy == null) {
            overseer.change(author, admitted.plan.effects(), apply);
        } else {
            apply.run();
            overseer.copied(author, admitted.copy, admitted.plan.outcome());
        }
        tell.run();
    }

    /** Applies what a cache has flushed. */
    void apply(PeerId site, Wire.Change change, List<Effect> effects, Runnable alongside) {
        Runnable tell = watches.note(change.getSelfReported() ? site : null, effects);
        overseer.change(
                new Overseer.Author(site, change.getUid(), Inodes.decode(change.getMade())),
                effects,
                () -> apply(effects, () -> {
                    alongside.run();
                    limits.spend(site, change.getChargesList());
                }));
        tell.run();
    }
}
