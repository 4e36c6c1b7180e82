package io.flexcache.cache.ahead;

import io.flexcache.cache.fetch.Fetcher;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.SequencedMap;
import java.util.SequencedSet;

/** Fetches the small files that a sweep finds, while the link has room and not too much of what it has fetched is unread. Only the loop may call it. */
final class SmallFiles implements Sweep.Goal {
    static final long MAX_FILE_BYTES = 256 << 10;
    private static final long MAX_UNREAD_BYTES = 32 << 20;
    private static final int PER_TURN = 128;

    private record Unread(long at, long bytes) {}

    private final Loop loop;
    private final Store store;
    private final Folders folders;
    private final Fetcher fetcher;
    private final SequencedSet<InodeId> wantedNow = new LinkedHashSet<>();
    private final SequencedSet<InodeId> wanted = new LinkedHashSet<>();
    private final SequencedMap<InodeId, Unread> unread = new LinkedHashMap<>();
    private long unreadBytes;
    private long lastFetch;
    private boolean scheduled;

    SmallFiles(Loop loop, Store store, Folders folders, Fetcher fetcher) {
        this.loop = loop;
        this.store = store;
        this.folders = folders;
        this.fetcher = fetcher;
        loop.every(Allowance.MEMORY, this::forgetOld);
    }

    @Override
    public boolean bring(InodeId folder, Entry entry, boolean urgent) {
        InodeId file = entry.inode();
        if (entry.type() != FileType.FILE
                || unread.containsKey(file)
                || (folders.reads().isHeld(file) && lackingBytes(file) == 0)) {
            return false;
        }
        Futures.always(folders.reads().want(file), () -> {
            SequencedSet<InodeId> queue = urgent ? wantedNow : wanted;
            if (queue.add(file) && queue.size() > Allowance.MOST) {
                queue.removeFirst();
            }
            schedule();
        });
        return true;
    }

    void read(InodeId file) {
        Unread was = unread.isEmpty() ? null : unread.remove(file);
        if (was != null) {
            unreadBytes -= was.bytes;
            schedule();
        }
    }

    /** Its size if it is small and not all there, or else zero. */
    private long lackingBytes(InodeId file) {
        long size = store.tree().find(file).map(Attributes::size).orElse(0L);
        return size > MAX_FILE_BYTES
                        || Fetcher.gaps(store.extents().list(file.value(), 0, size), 0, size)
                                .isEmpty()
                ? 0
                : size;
    }

    private void schedule() {
        if (!scheduled && !(wantedNow.isEmpty() && wanted.isEmpty())) {
            scheduled = true;
            loop.execute(this::advance);
        }
    }

    private void advance() {
        scheduled = false;
        long most = Math.min(MAX_UNREAD_BYTES, store.room().capacityBytes() / 16);
        for (int step = 0; step < PER_TURN; step++) {
            SequencedSet<InodeId> queue = wantedNow.isEmpty() ? wanted : wantedNow;
            if (queue.isEmpty() || unreadBytes >= (wantedNow.isEmpty() ? most : most + most / 2)) {
                return;
            }
            if (!fetcher.hasRoom()) {
                scheduled = true;
                Futures.always(fetcher.finished(), this::advance);
                return;
            }
            fetch(queue.removeFirst());
        }
        schedule();
    }

    private void fetch(InodeId file) {
        long size = unread.containsKey(file) || !folders.reads().isHeld(file) ? 0 : lackingBytes(file);
        if (size > 0) {
            unread.put(file, new Unread(loop.nanos(), size));
            unreadBytes += size;
            lastFetch = loop.nanos();
            fetcher.start(file, 0, size);
        }
    }

    private void forgetOld() {
        long old = loop.nanos() - Allowance.MEMORY.toNanos();
        while (!unread.isEmpty() && unread.firstEntry().getValue().at - old < 0) {
            unreadBytes -= unread.pollFirstEntry().getValue().bytes;
        }
        if (lastFetch - old < 0) {
            wanted.clear();
            wantedNow.clear();
        }
    }
}
