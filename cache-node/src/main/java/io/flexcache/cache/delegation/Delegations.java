package io.flexcache.cache.delegation;

import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.link.Lease;
import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.cache.schema.CacheSchema.WriteDelegation;
import io.flexcache.peering.codec.WireClaims;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Loop;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The table of held delegations, least recently used first. Only the loop may call it. */
public final class Delegations {

    private final Loop loop;
    private final Tables tables;
    private final Lease lease;
    private final Journal journal;
    private final SequencedMap<InodeId, Held> reads = new LinkedHashMap<>();
    private final SequencedMap<InodeId, Held> writes = new LinkedHashMap<>();

    public Delegations(Loop loop, Tables tables, Lease lease, Journal journal) {
        this.loop = loop;
        this.tables = tables;
        this.lease = lease;
        this.journal = journal;
        for (Row<InodeId, WriteDelegation> row : tables.rows(CacheSchema.WRITE_DELEGATIONS.all())) {
            WriteDelegation stored = row.value();
            var held = new Held(
                    row.key(),
                    stored.generation(),
                    true,
                    stored.directory(),
                    stored.coversLocks(),
                    WireClaims.decode(stored.foreign().getClaimsList()));
            held.lastChange = stored.lastChange();
            held.unlinked = stored.unlinked();
            held.discarded = stored.discarded();
            touch(held);
        }
    }

    public @Nullable Held find(InodeId inode) {
        Held held = writes.get(inode);
        return held != null ? held : reads.get(inode);
    }

    public @Nullable Held writer(InodeId inode) {
        return writes.get(inode);
    }

    /** Whether the cache's copy is known to be current. */
    public boolean isCurrent(InodeId inode) {
        Held held = find(inode);
        return held != null
                && (held.write
                        ? !held.discarded
                        : held.lastLease != null ? held.lastLease.getAsBoolean() : lease.isValid());
    }

    /** Whether the inode has changes that the origin lacks. */
    public boolean isDirty(InodeId inode) {
        Held held = writes.get(inode);
        return held != null && isDirty(held);
    }

    boolean isDirty(Held held) {
        return held.write && journal.contains(held.lastChange);
    }

    public boolean isDiscarded(InodeId inode) {
        Held held = writes.get(inode);
        return held != null && held.discarded;
    }

    public void used(InodeId inode) {
        Held held = find(inode);
        if (held != null) {
            touch(held);
        }
    }

    private void touch(Held held) {
        held.usedAt = loop.nanos();
        (held.write ? writes : reads).putLast(held.inode, held);
    }

    public Collection<Held> reads() {
        return Collections.unmodifiableCollection(reads.values());
    }

    public Collection<Held> writes() {
        return Collections.unmodifiableCollection(writes.values());
    }

    /** Reads first. */
    public List<Held> all() {
        return Stream.concat(reads.values().stream(), writes.values().stream()).toList();
    }

    public Held granted(Wire.Grant grant, Attributes inode) {
        var held = new Held(
                inode.id(),
                grant.getGeneration(),
                grant.getKind() == Wire.Kind.WRITE,
                inode.isDirectory(),
                grant.getCoversLocks(),
                WireClaims.decode(grant.getForeignList()));
        held.unlinked = inode.links() == 0;
        reads.remove(held.inode);
        touch(held);
        save(held);
        return held;
    }

    /** Notes a change in the record that makes it. An inode that has no delegation yet is born with one. */
    public void changed(Attributes inode, long change) {
        Held held =
                writes.computeIfAbsent(inode.id(), id -> new Held(id, 0, true, inode.isDirectory(), true, List.of()));
        long before = held.lastChange;
        tables.onUndo(() -> held.lastChange = before);
        held.lastChange = change;
        held.unlinked = inode.links() == 0;
        touch(held);
        save(held);
    }

    /** Makes an earlier change the last again, since those after it will never be flushed. */
    public void rewind(Held held, long change) {
        held.lastChange = change;
        save(held);
    }

    /** Ends the delegation of an inode that the origin will never hear of. */
    public void unmake(Held held) {
        end(held, false);
    }

    public void discard(Held held) {
        held.discarded = true;
        save(held);
    }

    /** Ends a delegation, or makes a write delegation a read delegation. */
    void end(Held held, boolean keepRead) {
        reads.remove(held.inode);
        if (held.write) {
            writes.remove(held.inode);
            tables.delete(CacheSchema.WRITE_DELEGATIONS, held.inode);
            held.write = false;
            held.coversLocks = false;
            held.draining = false;
            if (keepRead) {
                reads.putLast(held.inode, held);
            }
        }
    }

    /** Gives the inodes, most recently used first. */
    public List<InodeId> dropReads() {
        List<InodeId> dropped = List.copyOf(reads.reversed().keySet());
        reads.clear();
        return dropped;
    }

    private void save(Held held) {
        if (held.write) {
            tables.put(
                    CacheSchema.WRITE_DELEGATIONS,
                    held.inode,
                    new WriteDelegation(
                            held.generation,
                            held.directory,
                            held.coversLocks,
                            WireClaims.encode(held.inode, held.foreign),
                            held.lastChange,
                            held.unlinked,
                            held.discarded));
        }
    }
}
