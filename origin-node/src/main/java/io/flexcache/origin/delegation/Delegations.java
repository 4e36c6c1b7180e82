package io.flexcache.origin.delegation;

import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.schema.OriginSchema.Granted;
import io.flexcache.origin.schema.OriginSchema.Holder;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Loop;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every delegation. All but read delegations are durable. Only the loop may call it. */
public final class Delegations {
    /** What a delegation has in place of a generation when the cache made the inode itself. */
    public static final long BORN = 0;

    private final Loop loop;
    private final Tables tables;
    private final Map<InodeId, List<Delegation>> byInode = new HashMap<>();
    /** Least recently used first. */
    private final Map<Wire.Kind, Set<Delegation>> byKind = new EnumMap<>(Wire.Kind.class);

    private final Map<PeerId, int[]> counts = new HashMap<>();
    private final List<Consumer<Delegation>> endListeners = new ArrayList<>();
    private long lastGeneration;
    private long recalls;

    public Delegations(Loop loop, Tables tables, Peers peers) {
        this.loop = loop;
        this.tables = tables;
        long starts = tables.number(OriginSchema.STARTS) + 1;
        tables.put(OriginSchema.STARTS, starts);
        lastGeneration = starts << 40;
        for (Row<Holder, Granted> row : tables.rows(OriginSchema.DELEGATIONS.all())) {
            Granted stored = row.value();
            var delegation = new Delegation(
                    peers.find(row.key().cache()).orElseThrow(),
                    row.key().inode(),
                    stored.kind(),
                    stored.generation(),
                    stored.coversLocks());
            delegation.applied = stored.applied();
            index(delegation);
        }
    }

    public void onEnd(Consumer<Delegation> listener) {
        endListeners.add(listener);
    }

    public List<Delegation> of(InodeId inode) {
        return byInode.getOrDefault(inode, List.of());
    }

    /** The cache's delegation of the inode's locks, or else of its data. */
    public @Nullable Delegation find(Peer peer, InodeId inode, boolean lock) {
        for (Delegation delegation : of(inode)) {
            if (delegation.peer().equals(peer) && delegation.isLock() == lock) {
                return delegation;
            }
        }
        return null;
    }

    public @Nullable Delegation writer(InodeId inode) {
        for (Delegation delegation : of(inode)) {
            if (delegation.kind() == Wire.Kind.WRITE) {
                return delegation;
            }
        }
        return null;
    }

    public boolean isWriter(Peer peer, InodeId inode) {
        Delegation writer = writer(inode);
        return writer != null && writer.peer().equals(peer);
    }

    /** Least recently used first. It is a live view, which callers must not change. */
    public Set<Delegation> ofKind(Wire.Kind kind) {
        return byKind.computeIfAbsent(kind, key -> new LinkedHashSet<>());
    }

    public List<Delegation> of(Peer peer, Wire.Kind... kinds) {
        return Arrays.stream(kinds)
                .filter(kind -> count(peer, kind) > 0)
                .flatMap(kind -> ofKind(kind).stream())
                .filter(delegation -> delegation.peer().equals(peer))
                .toList();
    }

    public int count(Peer peer, Wire.Kind kind) {
        return counts(peer)[kind.getNumber()];
    }

    private int[] counts(Peer peer) {
        return counts.computeIfAbsent(peer.id(), key -> new int[Wire.Kind.values().length]);
    }

    public long nextGeneration() {
        return ++lastGeneration;
    }

    /** Takes the place of the cache's earlier delegation of the same thing. */
    public Delegation add(Peer peer, InodeId inode, Wire.Kind kind, long generation, boolean coversLocks) {
        var delegation = new Delegation(peer, inode, kind, generation, coversLocks);
        Delegation earlier = find(peer, inode, delegation.isLock());
        if (earlier != null) {
            delegation.unseen = kind == Wire.Kind.READ ? earlier.unseen : 0;
            forget(earlier);
        }
        index(delegation);
        save(delegation);
        return delegation;
    }

    /** Turns a write delegation into a read delegation, or into the lock delegation that it covered. */
    public void replace(Delegation writer, boolean keepRead, boolean keepLocks) {
        forget(writer);
        if (keepRead) {
            add(writer.peer(), writer.inode(), Wire.Kind.READ, writer.generation(), false);
        }
        if (keepLocks) {
            Delegation held = find(writer.peer(), writer.inode(), true);
            add(
                    writer.peer(),
                    writer.inode(),
                    Wire.Kind.EXCLUSIVE_LOCK,
                    held == null ? nextGeneration() : held.generation(),
                    true);
        }
        endListeners.forEach(listener -> listener.accept(writer));
    }

    public void end(Delegation delegation) {
        forget(delegation);
        endListeners.forEach(listener -> listener.accept(delegation));
    }

    public void applied(Delegation writer, long change) {
        long before = writer.applied;
        tables.onUndo(() -> writer.applied = before);
        writer.applied = change;
        touch(writer);
        save(writer);
    }

    private void touch(Delegation delegation) {
        delegation.usedAt = loop.nanos();
        ofKind(delegation.kind()).remove(delegation);
        ofKind(delegation.kind()).add(delegation);
    }

    /** Counts a forwarded change that the holder's copy lacks, or, with -1, one that it now shows. */
    public void countUnseen(Peer peer, InodeId inode, int change) {
        Delegation reader = find(peer, inode, false);
        if (reader != null) {
            reader.unseen = Math.max(0, reader.unseen + change);
        }
    }

    /** Asks once in each session. */
    public void recall(Delegation delegation, boolean downgrade) {
        recall(delegation, downgrade, Wire.Delegation.newBuilder());
    }

    /** Asks for one that nobody waits for. Its holder may keep it, and it then counts as used. */
    public void recallIdle(Delegation writer) {
        if (!writer.recalled) {
            recall(writer, true, Wire.Delegation.newBuilder().setIdle(true));
            writer.recalled = false;
        }
        touch(writer);
    }

    /** Asks for one that another cache only expects to need. Its holder keeps it if it is using it, and may be asked again. */
    public void askToSpare(Delegation held, boolean downgrade) {
        if (!held.recalled) {
            recall(held, downgrade, Wire.Delegation.newBuilder().setSpare(true));
            held.recalled = false;
        }
    }

    /** Downgrades a directory for a lookup, and tells its holder the name. */
    public void recallFor(Delegation directory, Bytes name) {
        recall(directory, true, Wire.Delegation.newBuilder().setWantedName(Inodes.encode(name)));
    }

    private void recall(Delegation delegation, boolean downgrade, Wire.Delegation.Builder message) {
        Peer.Connection connection = delegation.peer().connection();
        if (connection != null && !delegation.recalled) {
            delegation.recalled = true;
            recalls++;
            connection.recall(message.setKind(delegation.kind())
                    .setInode(delegation.inode().value())
                    .setGeneration(delegation.generation())
                    .setDowngrade(downgrade && delegation.kind() == Wire.Kind.WRITE)
                    .build());
        }
    }

    public void forgetRecalls(Peer peer) {
        of(peer, Wire.Kind.WRITE, Wire.Kind.SHARED_LOCK, Wire.Kind.EXCLUSIVE_LOCK)
                .forEach(held -> held.recalled = false);
    }

    public long recalls() {
        return recalls;
    }

    private void index(Delegation delegation) {
        delegation.usedAt = loop.nanos();
        List<Delegation> others = of(delegation.inode());
        byInode.put(
                delegation.inode(),
                others.isEmpty()
                        ? List.of(delegation)
                        : Stream.concat(others.stream(), Stream.of(delegation)).toList());
        ofKind(delegation.kind()).add(delegation);
        counts(delegation.peer())[delegation.kind().getNumber()]++;
    }

    private void forget(Delegation delegation) {
        List<Delegation> rest = of(delegation.inode()).stream()
                .filter(other -> !other.equals(delegation))
                .toList();
        byInode.compute(delegation.inode(), (inode, before) -> rest.isEmpty() ? null : rest);
        ofKind(delegation.kind()).remove(delegation);
        counts(delegation.peer())[delegation.kind().getNumber()]--;
        if (delegation.kind() != Wire.Kind.READ) {
            tables.delete(OriginSchema.DELEGATIONS, key(delegation));
        }
    }

    private void save(Delegation delegation) {
        if (delegation.kind() != Wire.Kind.READ) {
            tables.put(
                    OriginSchema.DELEGATIONS,
                    key(delegation),
                    new Granted(
                            delegation.kind(), delegation.generation(), delegation.coversLocks(), delegation.applied));
        }
    }

    private static Holder key(Delegation delegation) {
        return new Holder(delegation.inode(), delegation.peer().id(), delegation.isLock());
    }
}
