package io.flexcache.cache.ahead;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.delegation.Returns;
import io.flexcache.cache.fetch.Grants;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.mode.CacheMode;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Takes write delegations ahead of a client that changes its way through a tree. A run of changes that miss earns the folders around it, and their files too if the changes were to files. It keeps out of a folder for a while once another site has turned out to be using it. Only the loop may call it. */
public final class ChangeWalk {
    private static final Duration BACK_OFF = Duration.ofSeconds(20);

    private record Taken(InodeId inode, InodeId folder, long at) {}

    private final Loop loop;
    private final OriginLink link;
    private final CacheMode mode;
    private final Delegations delegations;
    private final Returns returns;
    private final Folders folders;
    private final Wishes writes;
    private final Runs runs;

    /** What was taken in the last seconds, oldest first. */
    private final Queue<Taken> onTrial = new ArrayDeque<>();

    /** How many changes to each are on their way to the origin. */
    private final Map<InodeId, Integer> forwarded = new HashMap<>();

    private final Sweep foldersOnly;
    private final Sweep everything;

    /** For a client that changes one folder's subfolders themselves. */
    private final Sweep subfolders;

    private final SequencedMap<InodeId, Taken> taken = new LinkedHashMap<>();

    /** When another site was last found using each. */
    private final SequencedMap<InodeId, Long> contested = new LinkedHashMap<>();

    public ChangeWalk(
            Loop loop,
            OriginLink link,
            CacheMode mode,
            Delegations delegations,
            Returns returns,
            Grants grants,
            Folders folders) {
        this.loop = loop;
        this.link = link;
        this.mode = mode;
        this.delegations = delegations;
        this.returns = returns;
        this.folders = folders;
        writes = new Wishes(loop, link, folders.share(), delegations, grants, Wire.Kind.WRITE, forwarded::containsKey);
        runs = new Runs(loop, folders);
        foldersOnly = new Sweep(loop, folders, new Taking(_ -> false));
        everything = new Sweep(loop, folders, new Taking(type -> type != FileType.DIRECTORY));
        subfolders = new Sweep(loop, folders, new Taking(type -> type == FileType.DIRECTORY));
        returns.onRecall(this::wantedElsewhere);
        loop.every(Duration.ofSeconds(1), this::giveBackUnused);
    }

    /** Hears of a change to these inodes, which the cache does not hold. {@code named} is the folder whose names it changes, if any. */
    public void missed(int uid, @Nullable InodeId named, InodeId inode, boolean changesFile) {
        if (isPossible()) {
            InodeId folder = named != null ? named : folders.of(inode).orElse(InodeId.ROOT);
            if (!isContested(folder) && (changesFile || !folder.equals(InodeId.ROOT))) {
                runs.missed(uid, folder, changesFile && folders.wasListed(folder) && folders.isWalked(folder))
                        .ifPresent(region -> {
                            take(folder, folder);
                            (changesFile ? everything : foldersOnly).cover(region);
                            if (!region.deep()
                                    && !folder.equals(InodeId.ROOT)
                                    && !inode.equals(folder)
                                    && folders.isFolder(inode)) {
                                subfolders.cover(region);
                            }
                        });
            }
        }
    }

    /** Throws {@link NotYet} while one of them has been asked for ahead. A request of the client's own could cross that grant. */
    public void requireSettled(List<InodeId> inodes) {
        CompletableFuture<?>[] underWay =
                inodes.stream().flatMap(inode -> writes.request(inode).stream()).toArray(CompletableFuture<?>[]::new);
        if (underWay.length > 0) {
            throw new NotYet(CompletableFuture.allOf(underWay));
        }
    }

    /** Leaves these alone until the origin has made a change to them, for which it would recall them. */
    public void forwarded(List<InodeId> inodes, CompletableFuture<?> answer) {
        inodes.forEach(inode -> forwarded.merge(inode, 1, Integer::sum));
        Futures.always(
                answer,
                () -> inodes.forEach(
                        inode -> forwarded.computeIfPresent(inode, (_, count) -> count == 1 ? null : count - 1)));
    }

    public void changed(List<InodeId> inodes) {
        for (InodeId inode : inodes) {
            foldersOnly.used(inode);
            everything.used(inode);
            subfolders.used(inode);
        }
    }

    private boolean isPossible() {
        return mode.isWriteback()
                && mode.mayGetWriteDelegations()
                && link.originKnows(Protocol.AHEAD).orElse(false);
    }

    /** Says whether the cache lacked it. */
    private boolean take(InodeId folder, InodeId inode) {
        if (delegations.writer(inode) != null || inode.equals(InodeId.ROOT)) {
            return false;
        }
        if (writes.isWanted(inode)) {
            return true;
        }
        Futures.detach(writes.want(inode).thenAccept(result -> {
            switch (result) {
                case HELD -> {
                    var held = new Taken(inode, folder, loop.nanos());
                    remember(taken, inode, held);
                    onTrial.add(held);
                }
                case IN_USE -> remember(contested, folder, loop.nanos());
                case REFUSED -> {}
            }
        }));
        return true;
    }

    /** Other sites would wait for all that a lost cache holds, so what it did not need goes back soon. */
    private void giveBackUnused() {
        while (link.isUp() && !onTrial.isEmpty() && loop.nanos() - onTrial.element().at >= Allowance.MEMORY.toNanos()) {
            Held held = delegations.writer(onTrial.remove().inode);
            if (held != null) {
                returns.giveBackIfUnused(held);
            }
        }
    }

    private void wantedElsewhere(InodeId inode) {
        Taken was = taken.remove(inode);
        if (was != null && loop.nanos() - was.at < BACK_OFF.toNanos()) {
            remember(contested, was.folder, loop.nanos());
        }
    }

    private boolean isContested(InodeId folder) {
        Long since = contested.get(folder);
        return since != null && loop.nanos() - since < BACK_OFF.toNanos();
    }

    private static <V> void remember(SequencedMap<InodeId, V> recent, InodeId inode, V value) {
        recent.putLast(inode, value);
        if (recent.size() > Allowance.MOST) {
            recent.pollFirstEntry();
        }
    }

    private final class Taking implements Sweep.Goal {
        private final Predicate<FileType> wanted;

        /** It takes the folders that it enters, and their entries of the wanted types. */
        Taking(Predicate<FileType> wanted) {
            this.wanted = wanted;
        }

        @Override
        public boolean enters(InodeId folder) {
            if (!isPossible() || isContested(folder)) {
                return false;
            }
            take(folder, folder);
            return true;
        }

        @Override
        public boolean bring(InodeId folder, Entry entry, boolean urgent) {
            InodeId place = entry.type() == FileType.DIRECTORY ? entry.inode() : folder;
            return wanted.test(entry.type()) && !isContested(place) && take(place, entry.inode());
        }
    }
}
