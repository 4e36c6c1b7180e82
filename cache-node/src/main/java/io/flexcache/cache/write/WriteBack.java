package io.flexcache.cache.write;

import io.flexcache.cache.copy.StoredCopies;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.flush.Flusher;
import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.peering.codec.Effects;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.schema.Extent;
import io.flexcache.store.table.Tables;
import io.flexcache.store.tree.FileTree;
import io.flexcache.store.tree.Occupancy;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.Terms;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Makes a change in the cache's own log, with its entry in the journal, as one record. Only the loop may call it. */
public final class WriteBack {

    private final Loop loop;
    private final Tables tables;
    private final Delegations delegations;
    private final Journal journal;
    private final Flusher flusher;
    private final StoredCopies stored;
    private final ShortLived shortLived;
    private final Admission admission;
    private long lastChange;

    public WriteBack(
            Loop loop,
            Tables tables,
            Delegations delegations,
            Journal journal,
            Flusher flusher,
            StoredCopies stored,
            ShortLived shortLived,
            Admission admission) {
        this.loop = loop;
        this.tables = tables;
        this.delegations = delegations;
        this.journal = journal;
        this.flusher = flusher;
        this.stored = stored;
        this.shortLived = shortLived;
        this.admission = admission;
    }

    /**
     * Applies a plan whose inodes the cache holds. It throws {@link NotYet} while flushing or eviction will make room,
     * and gives nothing when neither will, so that the origin decides. The change follows those of the {@code ancestors}.
     */
    Optional<Outcome> apply(
            Caller caller,
            Plan planned,
            Occupancy.@Nullable Count count,
            Occupancy.@Nullable Range allocated,
            List<Attributes> ancestors) {
        Plan plan = count == null ? planned : count.applyTo(planned);
        Admission.Price price = admission.admit(plan, count, allocated != null).orElse(null);
        if (price == null) {
            return Optional.empty();
        }
        long number = journal.nextNumber();
        InodeId created = plan.outcome().created() ? plan.outcome().subject().id() : null;
        tables.atomically(FileTree.dataBytes(plan.effects()), () -> {
            List<Extent> written = stored.apply(plan.effects(), number, created);
            if (created != null) {
                tables.put(CacheSchema.LAST_INODE, tables.number(CacheSchema.LAST_INODE) + 1);
            }
            List<Effect> sent = shortLived.leaveOut(plan.effects());
            Wire.Change.Builder change = Wire.Change.newBuilder()
                    .setNumber(number)
                    .addAllEffects(Effects.encode(sent))
                    .setCost(price.cost())
                    .addAllCharges(price.charges())
                    .setUid(caller.uid())
                    .setSelfReported(caller.terms().has(Terms.Rule.SELF_REPORTED))
                    .setMade(Inodes.encode(loop.now()));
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
        flusher.wake();
        return Optional.of(plan.outcome());
    }

    private void addStep(Wire.Change.Builder change, Attributes inode) {
        Wire.Change.Step.Builder step =
                change.addStepsBuilder().setInode(inode.id().value());
        Held held = delegations.writer(inode.id());
        if (held != null) {
            step.setGeneration(held.generation()).setPrevious(held.lastChange());
        }
        delegations.changed(inode, change.getNumber());
    }

    boolean hasDirty() {
        return !journal.changes().isEmpty();
    }

    /** Completes once every change made so far is durable. */
    CompletableFuture<Void> sync() {
        return tables.log().syncTo(lastChange);
    }
}
