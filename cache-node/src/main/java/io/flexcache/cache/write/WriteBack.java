package io.flexcache.cache.write;

import static java.util.Objects.requireNonNull;

import io.flexcache.cache.Cache;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.flush.Journal;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Effects;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Room;
import io.flexcache.store.data.Extent;
import io.flexcache.store.table.Encoder;
import io.flexcache.store.table.Keys;
import io.flexcache.store.table.Tables;
import io.flexcache.store.tree.FileTree;
import io.flexcache.store.tree.Occupancy;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.change.TreeView;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.NotYet;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Makes a change in the cache's own log, with its entry in the journal, as one record. Only the loop may call it. */
public final class WriteBack {
    private static final byte[] LAST_INODE = Keys.of('i');

    private final Cache cache;
    private final Tables tables;
    private final Journal journal;
    private final TreeView view;
    private final ShortLived shortLived;
    private long lastChange;

    public WriteBack(Cache cache) {
        this.cache = cache;
        tables = cache.store().tables();
        journal = cache.journal();
        shortLived = new ShortLived(cache);
        view = new TreeView() {
            @Override
            public Attributes inode(InodeId id) {
                if (!cache.delegations().isCurrent(id)) {
                    throw new NotYet(cache.copies().acquire(Wire.Kind.READ, id));
                }
                return cache.copies().current(id);
            }

            @Override
            public Optional<Entry> entry(InodeId directory, Bytes name) {
                cache.names().requireComplete(directory);
                return cache.store().directories().find(directory, name);
            }

            @Override
            public InodeId allocate() {
                return cache.id().inode(tables.number(LAST_INODE) + 1);
            }
        };
    }

    TreeView view() {
        return view;
    }

    /**
     * Applies a plan whose inodes the cache holds. It throws {@link NotYet} while flushing or eviction will make room,
     * and gives nothing when neither will, so that the origin decides.
     */
    Optional<Outcome> apply(
            Caller caller, Plan planned, Occupancy.@Nullable Count count, Occupancy.@Nullable Range allocated) {
        Plan plan = count == null ? planned : count.applyTo(planned);
        long growth = count == null ? 0 : count.growth();
        List<Attributes> ancestors = dirtyAncestors(plan);
        long stored = Protocol.cost(plan.effects());
        long cost =
                stored + (allocated == null ? 0 : Room.toKeep(growth)) + (journal.chargesCuts() ? Cuts.cost(plan) : 0);
        if (cost > cache.store().room().capacityBytes() / 4 && allocated != null) {
            return Optional.empty();
        }
        List<Wire.QuotaAmount> charges =
                cache.quotas().charge(count == null || growth == 0 ? plan : atMost(plan, count));
        if (!journal.hasRoomFor(cost) || !cache.evictor().hasRoomFor(2 * stored)) {
            if (journal.hasRoomFor(cost) && !cache.evictor().isStuck()) {
                throw new NotYet(cache.evictor().progress());
            }
            if (journal.changes().isEmpty()) {
                return Optional.empty();
            }
            cache.flusher().sendAll();
            throw new NotYet(journal.shrunk());
        }
        long number = journal.nextNumber();
        InodeId created = plan.outcome().created() ? plan.outcome().subject().id() : null;
        tables.atomically(FileTree.dataBytes(plan.effects()), () -> {
            List<Extent> written = cache.copies().apply(plan.effects(), number, created);
            if (created != null) {
                tables.put(LAST_INODE, Encoder.numbers(tables.number(LAST_INODE) + 1));
            }
            List<Effect> sent = shortLived.leaveOut(plan.effects());
            Wire.Change.Builder change = Wire.Change.newBuilder()
                    .setNumber(number)
                    .addAllEffects(Effects.encode(sent))
                    .setCost(cost)
                    .addAllCharges(charges)
                    .setUid(caller.uid())
                    .setMade(Inodes.encode(cache.loop().now()));
            if (allocated != null) {
                change.setAllocated(
                        Wire.Range.newBuilder().setStart(allocated.start()).setEnd(allocated.end()));
            }
            for (Effect effect : sent) {
                if (effect instanceof Effect.PutInode(Attributes inode)) {
                    addStep(change, inode);
                }
            }
            ancestors.forEach(ancestor -> addStep(change, ancestor));
            journal.append(change.build(), written);
        });
        lastChange = number;
        cache.flusher().wake();
        return Optional.of(plan.outcome());
    }

    /** A file never shows more bytes than its size, but is charged all that it may have gained. */
    private static Plan atMost(Plan plan, Occupancy.Count count) {
        long before = requireNonNull(plan.outcome().before().get(count.file())).usedBytes();
        return new Occupancy.Count(count.file(), before + count.growth(), count.growth(), count.reserve())
                .applyTo(plan);
    }

    /**
     * A folder's move relies on where its new ancestors are, so it must reach the origin after their changes. Ahead of
     * them it could close a loop there, which a revoke would make last.
     */
    private List<Attributes> dirtyAncestors(Plan plan) {
        Attributes moved = plan.outcome().subject();
        Attributes before = moved.isDirectory() ? plan.outcome().before().get(moved.id()) : null;
        if (before == null) {
            return List.of();
        }
        List<Attributes> dirty = new ArrayList<>();
        for (InodeId above = moved.parent(); !above.equals(before.parent()) && !above.equals(InodeId.ROOT); ) {
            Attributes ancestor = view.inode(above);
            if (cache.isDirty(above) && !plan.changed().contains(above)) {
                if (!requireNonNull(cache.delegations().writer(above)).isWritable()) {
                    throw new NotYet(cache.returns().returned());
                }
                dirty.add(ancestor);
            }
            above = ancestor.parent();
        }
        return dirty;
    }

    private void addStep(Wire.Change.Builder change, Attributes inode) {
        Wire.Change.Step.Builder step =
                change.addStepsBuilder().setInode(inode.id().value());
        Held held = cache.delegations().writer(inode.id());
        if (held != null) {
            step.setGeneration(held.generation()).setPrevious(held.lastChange());
        }
        cache.delegations().changed(inode, change.getNumber());
    }

    /** Completes once every change made so far is durable, unless the origin will never take some. */
    public CompletableFuture<Void> commit() {
        return Attempts.patiently(cache.loop(), () -> {
            if (!journal.changes().isEmpty()) {
                cache.link().requireUnrefused();
            }
            return tables.log().syncTo(lastChange);
        });
    }
}
