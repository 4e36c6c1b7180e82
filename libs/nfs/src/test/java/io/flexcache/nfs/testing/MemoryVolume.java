package io.flexcache.nfs.testing;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.ReadResult;
import io.flexcache.volume.Space;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.change.Planner;
import io.flexcache.volume.change.TreeView;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** A volume in memory under the real planner. A test can hold back its answers, or make it refuse. */
public final class MemoryVolume implements Volume, TreeView {
    private static final int PAGE_BYTES = 4096;

    private final UUID volumeId;
    private final UUID nodeId = UUID.randomUUID();
    private final Map<InodeId, Attributes> inodes = new HashMap<>(Map.of(InodeId.ROOT, Planner.root(Instant.now())));
    private final Map<InodeId, Map<Bytes, Entry>> directories = new HashMap<>();
    private final Map<InodeId, NavigableMap<Long, byte[]>> pages = new HashMap<>();
    private final MemorySharing sharing = new MemorySharing();
    private final AtomicInteger mutations = new AtomicInteger();
    private long lastInode = 1;
    private volatile Copy.Declined declined;
    private volatile long writeVerifier = ThreadLocalRandom.current().nextLong();
    private volatile CompletableFuture<Void> gate = completedFuture(null);

    public MemoryVolume(UUID volumeId) {
        this.volumeId = volumeId;
    }

    /** Mutations and commits wait for the future, and fail if it does. */
    public void holdUntil(CompletableFuture<Void> release) {
        gate = release;
    }

    /** How many mutations have been asked for. */
    public int mutations() {
        return mutations.get();
    }

    public void restart() {
        writeVerifier = ThreadLocalRandom.current().nextLong();
        sharing.restart();
    }

    @Override
    public UUID volumeId() {
        return volumeId;
    }

    @Override
    public UUID nodeId() {
        return nodeId;
    }

    @Override
    public long writeVerifier() {
        return writeVerifier;
    }

    @Override
    public CompletableFuture<Attributes> attributes(InodeId inode) {
        return answer(() -> inode(inode));
    }

    @Override
    public CompletableFuture<Attributes> lookup(Caller caller, InodeId directory, Bytes name) {
        return answer(() -> {
            Permissions.requireSearch(caller, inode(directory));
            return inode(
                    switch (name.toString()) {
                        case "." -> directory;
                        case ".." -> inode(directory).parent();
                        default ->
                            entry(directory, name)
                                    .orElseThrow(() -> new VolumeException(Failure.NO_SUCH_NAME))
                                    .inode();
                    });
        });
    }

    /** Like a cache, it knows the attributes of only some entries. */
    @Override
    public CompletableFuture<Listing> list(Caller caller, InodeId directory, long afterCookie, int limit) {
        return answer(() -> {
            Permissions.requireList(caller, inode(directory));
            List<Entry> rest = names(directory).values().stream()
                    .filter(entry -> entry.cookie() > afterCookie)
                    .toList();
            List<Entry> page = rest.subList(0, Math.min(limit, rest.size()));
            var known = new HashMap<InodeId, Attributes>();
            page.stream()
                    .filter(entry -> entry.cookie() % 2 == 1)
                    .forEach(entry -> known.put(entry.inode(), inode(entry.inode())));
            return new Listing(inode(directory), page, known, page.size() == rest.size());
        });
    }

    @Override
    public CompletableFuture<ReadResult> read(Caller caller, InodeId file, long offset, ByteBuffer into) {
        return sharing.recall(caller.client(), file, false)
                .thenCompose(_ -> answer(() -> {
                    Permissions.requireRead(caller, inode(file));
                    int count = Math.clamp(inode(file).size() - offset, 0, into.remaining());
                    fill(file, offset, into, count);
                    return new ReadResult(count, inode(file));
                }));
    }

    private void fill(InodeId file, long offset, ByteBuffer into, int count) {
        for (int done = 0, part; done < count; done += part) {
            int within = (int) ((offset + done) % PAGE_BYTES);
            part = Math.min(count - done, PAGE_BYTES - within);
            into.put(
                    into.position() + done,
                    pagesOf(file).getOrDefault((offset + done) / PAGE_BYTES, new byte[PAGE_BYTES]),
                    within,
                    part);
        }
    }

    @Override
    public CompletableFuture<Long> seek(Caller caller, InodeId file, long offset, boolean hole) {
        return answer(() -> {
            long size = inode(file).size();
            Long page = hole ? Long.valueOf(offset / PAGE_BYTES) : pagesOf(file).ceilingKey(offset / PAGE_BYTES);
            if (offset >= size || page == null) {
                throw new VolumeException(Failure.PAST_END);
            }
            while (hole && pagesOf(file).containsKey(page)) {
                page++;
            }
            return Math.clamp(page * PAGE_BYTES, offset, size);
        });
    }

    @Override
    public CompletableFuture<Outcome> mutate(Caller caller, Mutation mutation) {
        return writeOrChange(caller, mutation).thenApply(Outcome::asStable);
    }

    @Override
    public CompletableFuture<Outcome> writeUnstable(Caller caller, Mutation.Write write) {
        return writeOrChange(caller, write);
    }

    /** Has copies declined so, or with null made. */
    public void decline(Copy.Declined how) {
        declined = how;
    }

    @Override
    public CompletableFuture<Copy.Result> copy(Caller caller, Copy copy) {
        return declined != null
                ? completedFuture(declined)
                : answer(() -> {
                    Plan plan = Planner.plan(this, caller, copy, Instant.now());
                    Copy.Done done = copy.done(plan.outcome());
                    if (done.count() > MAX_TRANSFER_BYTES) {
                        throw new VolumeException(Failure.NO_SPACE);
                    }
                    ByteBuffer data = ByteBuffer.allocate((int) done.count());
                    fill(copy.source(), copy.sourceOffset(), data, data.capacity());
                    plan.effects().forEach(this::apply);
                    apply(new Effect.WriteData(copy.target(), copy.targetOffset(), data));
                    return done;
                });
    }

    private CompletableFuture<Outcome> writeOrChange(Caller caller, Mutation mutation) {
        mutations.incrementAndGet();
        return gate.thenCompose(_ -> apply(caller, mutation));
    }

    private synchronized CompletableFuture<Outcome> apply(Caller caller, Mutation mutation) {
        Plan plan = Planner.plan(this, caller, mutation, Instant.now());
        for (InodeId changed : plan.changed()) {
            CompletableFuture<Void> recalled = sharing.recall(caller.client(), changed, true);
            if (!recalled.isDone()) {
                return recalled.thenCompose(_ -> apply(caller, mutation));
            }
        }
        plan.effects().forEach(this::apply);
        return completedFuture(plan.outcome());
    }

    private void apply(Effect effect) {
        switch (effect) {
            case Effect.PutInode(Attributes next) -> {
                inodes.put(next.id(), next);
                erase(next.id(), next.size(), Long.MAX_VALUE);
            }
            case Effect.AddEntry(InodeId directory, Entry entry) ->
                names(directory).put(entry.name(), entry);
            case Effect.RemoveEntry(InodeId directory, Bytes name) ->
                names(directory).remove(name);
            case Effect.PunchHole(InodeId file, long start, long end) -> erase(file, start, end);
            case Effect.WriteData(InodeId file, long offset, ByteBuffer data) -> {
                for (int done = 0, part; done < data.remaining(); done += part) {
                    int within = (int) ((offset + done) % PAGE_BYTES);
                    part = Math.min(data.remaining() - done, PAGE_BYTES - within);
                    data.get(
                            data.position() + done,
                            pagesOf(file).computeIfAbsent((offset + done) / PAGE_BYTES, _ -> new byte[PAGE_BYTES]),
                            within,
                            part);
                }
            }
        }
    }

    private void erase(InodeId file, long start, long end) {
        pagesOf(file)
                .subMap(start / PAGE_BYTES, true, end / PAGE_BYTES, true)
                .entrySet()
                .removeIf(page -> {
                    int from = Math.clamp(start - page.getKey() * PAGE_BYTES, 0, PAGE_BYTES);
                    int to = Math.clamp(end - page.getKey() * PAGE_BYTES, 0, PAGE_BYTES);
                    Arrays.fill(page.getValue(), from, to, (byte) 0);
                    return to - from == PAGE_BYTES;
                });
    }

    @Override
    public CompletableFuture<Void> commit() {
        return gate;
    }

    @Override
    public CompletableFuture<Space> space() {
        return completedFuture(new Space(1L << 30, 1L << 29));
    }

    @Override
    public MemorySharing sharing() {
        return sharing;
    }

    @Override
    public synchronized Attributes inode(InodeId id) {
        Attributes inode = inodes.get(id);
        if (inode == null || (inode.links() == 0 && sharing.claims(id).isEmpty())) {
            throw new VolumeException(Failure.STALE);
        }
        return inode;
    }

    @Override
    public synchronized Optional<Entry> entry(InodeId directory, Bytes name) {
        return Optional.ofNullable(names(directory).get(name));
    }

    @Override
    public synchronized InodeId allocate() {
        return new InodeId(++lastInode);
    }

    private Map<Bytes, Entry> names(InodeId directory) {
        return directories.computeIfAbsent(directory, _ -> new LinkedHashMap<>());
    }

    private NavigableMap<Long, byte[]> pagesOf(InodeId file) {
        return pages.computeIfAbsent(file, _ -> new TreeMap<>());
    }

    /** Answers from another thread, as a node does. */
    private <T> CompletableFuture<T> answer(Supplier<T> action) {
        return CompletableFuture.supplyAsync(() -> {
            synchronized (this) {
                return action.get();
            }
        });
    }
}
