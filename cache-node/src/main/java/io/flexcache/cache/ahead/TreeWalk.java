package io.flexcache.cache.ahead;

import io.flexcache.cache.copy.StoredCopies;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.fetch.Browser;
import io.flexcache.cache.fetch.Fetcher;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.peering.Protocol;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.Set;

/**
 * Fetches ahead of a client that walks a tree. Listing a folder and then one within it is a walk, which earns the
 * listings around it; reading a file of a folder just listed earns the small files too. What is fetched and not used
 * takes up an allowance, so a walk that stops, or was none, costs little. Only the loop may call it.
 */
public final class TreeWalk {
    private static final long SMALL_FILE_BYTES = 256 << 10;
    private static final int MAX_UNUSED = 1024;
    private static final int LEAST_UNUSED = 16;
    private static final long MAX_UNUSED_BYTES = 32 << 20;
    private static final int MAX_QUEUED = 8192;
    private static final int MAX_LISTINGS_UNDER_WAY = 16;
    private static final int LISTING_BYTES = 64 << 10;
    private static final int MAX_RECENT = 256;
    private static final Duration MEMORY = Duration.ofSeconds(10);

    private record Unused(long at, long bytes) {}

    private final Loop loop;
    private final Store store;
    private final OriginLink link;
    private final Delegations delegations;
    private final StoredCopies stored;
    private final Fetcher fetcher;
    private final Browser browser;
    private final Revalidation revalidation;
    /** When clients listed which folders. */
    private final SequencedMap<InodeId, Long> listed = new LinkedHashMap<>();
    /** Folders whose subfolders, and whose files, have been queued. */
    private final Set<InodeId> foldersQueued = new HashSet<>();

    private final Set<InodeId> filesQueued = new HashSet<>();
    private final Deque<Entry> queue = new ArrayDeque<>();
    private final SequencedMap<InodeId, Unused> unused = new LinkedHashMap<>();
    private long unusedBytes;
    private int allowance = MAX_UNUSED;
    private int listingsUnderWay;
    private boolean readsFiles;
    private boolean scheduled;
    private long lastStep;

    public TreeWalk(
            Loop loop,
            Store store,
            OriginLink link,
            Delegations delegations,
            StoredCopies stored,
            Fetcher fetcher,
            Browser browser,
            Revalidation revalidation) {
        this.loop = loop;
        this.store = store;
        this.link = link;
        this.delegations = delegations;
        this.stored = stored;
        this.fetcher = fetcher;
        this.browser = browser;
        this.revalidation = revalidation;
        loop.every(MEMORY, this::forgetOld);
    }

    public void listed(Attributes directory) {
        boolean descends =
                listed.containsKey(directory.parent()) && !directory.parent().equals(directory.id());
        listed.putLast(directory.id(), loop.nanos());
        if (listed.size() > MAX_RECENT) {
            listed.pollFirstEntry();
        }
        if (used(directory.id()) || descends) {
            enqueue(directory.parent(), FileType.DIRECTORY, foldersQueued);
            enqueue(directory.id(), FileType.DIRECTORY, foldersQueued);
        }
    }

    public void read(Attributes file) {
        used(file.id());
        if (file.size() <= SMALL_FILE_BYTES && listed.containsKey(file.parent())) {
            if (!readsFiles) {
                readsFiles = true;
                List.copyOf(unused.keySet()).forEach(folder -> enqueue(folder, FileType.FILE, filesQueued));
            }
            enqueue(file.parent(), FileType.FILE, filesQueued);
        }
    }

    private boolean used(InodeId inode) {
        Unused was = unused.remove(inode);
        if (was != null) {
            unusedBytes -= was.bytes;
            allowance = Math.min(MAX_UNUSED, allowance + 2);
            schedule();
        }
        return was != null;
    }

    private void enqueue(InodeId directory, FileType type, Set<InodeId> queued) {
        lastStep = loop.nanos();
        if (queued.size() >= MAX_QUEUED) {
            queued.clear();
        }
        if (!delegations.isCurrent(directory) || delegations.writer(directory) != null || !queued.add(directory)) {
            return;
        }
        List<Entry> entries = store.directories().list(directory, 0, Volume.MAX_LISTING_ENTRIES).stream()
                .filter(entry -> entry.type() == type)
                .toList();
        // Depth first, as walks go.
        entries.reversed().forEach(queue::addFirst);
        while (queue.size() > MAX_QUEUED) {
            queue.removeLast();
        }
        schedule();
    }

    private void schedule() {
        if (!scheduled && !queue.isEmpty()) {
            scheduled = true;
            loop.execute(this::advance);
        }
    }

    private void advance() {
        scheduled = false;
        List<InodeId> unheld = new ArrayList<>();
        long byteAllowance = Math.min(MAX_UNUSED_BYTES, store.room().capacityBytes() / 16);
        // Clients' own lookups wait behind these, so a slow link gets few.
        long mostListings = Math.clamp(link.receiving().limit() / LISTING_BYTES, 1, MAX_LISTINGS_UNDER_WAY);
        while (!queue.isEmpty()
                && unused.size() < allowance
                && unusedBytes < byteAllowance
                && listingsUnderWay < mostListings
                && unheld.size() < Protocol.MAX_BATCH) {
            if (!fetcher.hasRoom()) {
                Futures.always(fetcher.finished(), this::schedule);
                break;
            }
            Entry next = queue.remove();
            if (next.type() == FileType.DIRECTORY) {
                prefetchFolder(next.inode());
            } else if (delegations.isCurrent(next.inode())) {
                prefetchFile(next.inode());
            } else {
                unheld.add(next.inode());
                note(next.inode(), 0);
            }
        }
        if (!unheld.isEmpty()) {
            Futures.always(
                    revalidation.acquireGently(unheld),
                    () -> unheld.stream()
                            .filter(file -> delegations.isCurrent(file) && unused.containsKey(file))
                            .forEach(this::prefetchFile));
        }
    }

    private void prefetchFolder(InodeId folder) {
        if (listed.containsKey(folder) || (delegations.isCurrent(folder) && stored.isComplete(folder))) {
            return;
        }
        note(folder, 0);
        listingsUnderWay++;
        Futures.always(Attempts.patiently(loop, () -> browser.prefetch(folder)), () -> {
            listingsUnderWay--;
            enqueue(folder, FileType.DIRECTORY, foldersQueued);
            if (readsFiles) {
                enqueue(folder, FileType.FILE, filesQueued);
            }
            schedule();
        });
    }

    private void prefetchFile(InodeId id) {
        long size = store.tree().get(id).size();
        if (size <= SMALL_FILE_BYTES
                && link.canAsk()
                && !Fetcher.gaps(store.extents().list(id.value(), 0, size), 0, size)
                        .isEmpty()) {
            note(id, size);
            fetcher.start(id, 0, size);
        }
    }

    private void note(InodeId inode, long bytes) {
        Unused before = unused.putLast(inode, new Unused(loop.nanos(), bytes));
        unusedBytes += bytes - (before == null ? 0 : before.bytes);
    }

    private void forgetOld() {
        long old = loop.nanos() - MEMORY.toNanos();
        listed.values().removeIf(at -> at - old < 0);
        int before = unused.size();
        while (!unused.isEmpty() && unused.firstEntry().getValue().at - old < 0) {
            unusedBytes -= unused.pollFirstEntry().getValue().bytes;
        }
        allowance = Math.max(LEAST_UNUSED, allowance - (before - unused.size()));
        if (lastStep - old < 0) {
            queue.clear();
            foldersQueued.clear();
            filesQueued.clear();
            readsFiles = false;
        }
    }
}
