package io.flexcache.cache.write;

import io.flexcache.cache.Cache;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.flush.Journal;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Effects;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.data.Extent;
import io.flexcache.store.table.Encoder;
import io.flexcache.store.table.Keys;
import io.flexcache.store.table.Tables;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.change.TreeView;
import io.flexcache.volume.loop.NotYet;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Makes a change in the cache's own log, with its entry in the journal, as one record. Only the loop may call it. */
public final class WriteBack {
    private static final byte[] LAST_INODE = Keys.of('i');
    /** Bounds the record that removes a file. */
    private static final int MAX_SPARED_CHANGES = 1024;

    private final Cache cache;
    private final Tables tables;
    private final Journal journal;
    private final TreeView view;
    private long lastChange;

    public WriteBack(Cache cache) {
        this.cache = cache;
        tables = cache.store().tables();
        journal = cache.journal();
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
     * and says no when neither will, so that the origin decides.
     */
    boolean apply(Caller caller, Plan plan) {
        cache.store().requireReadyFor(plan.changed());
        long cost = Protocol.cost(plan.effects());
        if (!journal.hasRoomFor(cost) || !cache.evictor().hasRoomFor(2 * cost)) {
            if (journal.hasRoomFor(cost) && !cache.evictor().isStuck()) {
                throw new NotYet(cache.evictor().progress());
            }
            if (journal.changes().isEmpty()) {
                return false;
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
            Wire.Change.Builder change = Wire.Change.newBuilder()
                    .setNumber(number)
                    .addAllEffects(Effects.encode(plan.effects()))
                    .setCost(cost)
                    .setUid(caller.uid())
                    .setMade(Inodes.encode(cache.loop().now()));
            for (Effect effect : plan.effects()) {
                if (effect instanceof Effect.PutInode(Attributes inode)) {
                    change.addSteps(step(inode));
                    cache.delegations().changed(inode, number);
                }
            }
            journal.append(change.build(), written);
        });
        lastChange = number;
        cache.flusher().wake();
        return true;
    }

    private Wire.Change.Step.Builder step(Attributes inode) {
        Wire.Change.Step.Builder step =
                Wire.Change.Step.newBuilder().setInode(inode.id().value());
        Held held = cache.delegations().writer(inode.id());
        if (held == null) {
            return step;
        }
        boolean unreachable = inode.links() == 0 && !cache.clients().mayBeOpen(inode.id());
        return step.setGeneration(held.generation()).setPrevious(unreachable ? spare(held) : held.lastChange());
    }

    /**
     * Drops the writes of a file that nobody can read any more, and gives the last change that stays. Its creation must be
     * unsent too, or another site could have a handle and would find zeros that nobody wrote.
     */
    private long spare(Held held) {
        List<Journal.Dirty> writes = new ArrayList<>();
        Journal.Dirty dirty = journal.changes().get(held.lastChange());
        while (dirty != null && dirty.steps().size() == 1 && writes.size() < MAX_SPARED_CHANGES) {
            writes.add(dirty);
            dirty = journal.changes().get(dirty.steps().getFirst().previous());
        }
        if (dirty == null
                || held.generation() != 0
                || !dirty.steps().contains(new Journal.Step(held.inode(), 0))
                || !cache.flusher().isUnsent(dirty.number())) {
            return held.lastChange();
        }
        writes.forEach(cache.flusher()::remove);
        return dirty.number();
    }

    /** Completes once every change made so far is durable. */
    public CompletableFuture<Void> commit() {
        return tables.log().syncTo(lastChange);
    }
}
