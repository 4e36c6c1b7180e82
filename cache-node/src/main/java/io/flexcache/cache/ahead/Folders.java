package io.flexcache.cache.ahead;

import io.flexcache.cache.copy.StoredCopies;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.fetch.Browser;
import io.flexcache.cache.fetch.Grants;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.tree.Directories;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;

/** What sweeps need to know of folders, and their listings. Only the loop may call it. */
public final class Folders {
    static final int MAX_DEPTH = 64;
    private static final int MAX_RECENT = 256;

    /** What a listing counts for beside its entries, which also bounds how many are under way. */
    private static final int LISTING_INODES = 16;

    private final Loop loop;
    private final Store store;
    private final OriginLink link;
    private final Delegations delegations;
    private final StoredCopies stored;
    private final Browser browser;
    private final Wishes reads;
    private final LinkShare share;
    private final SequencedMap<InodeId, Long> listedAt = new LinkedHashMap<>();

    public Folders(
            Loop loop,
            Store store,
            OriginLink link,
            Delegations delegations,
            StoredCopies stored,
            Browser browser,
            Grants grants,
            LinkShare share) {
        this.loop = loop;
        this.store = store;
        this.link = link;
        this.delegations = delegations;
        this.stored = stored;
        this.browser = browser;
        this.share = share;
        reads = new Wishes(loop, link, share, delegations, grants, Wire.Kind.READ, _ -> false);
    }

    LinkShare share() {
        return share;
    }

    Wishes reads() {
        return reads;
    }

    /** The folder that the inode is in, as far as the cache knows. Nothing for the root. */
    Optional<InodeId> of(InodeId inode) {
        return inode.equals(InodeId.ROOT)
                ? Optional.empty()
                : store.directories()
                        .link(inode)
                        .map(Directories.Link::directory)
                        .or(() -> store.tree().find(inode).map(Attributes::parent));
    }

    boolean isFolder(InodeId inode) {
        return store.tree().find(inode).filter(Attributes::isDirectory).isPresent();
    }

    /** The folder, and then those above it. */
    List<InodeId> upFrom(InodeId folder) {
        List<InodeId> path = new ArrayList<>(List.of(folder));
        while (!path.getLast().equals(InodeId.ROOT) && path.size() < MAX_DEPTH) {
            Optional<Attributes> copy = store.tree().find(path.getLast());
            if (copy.isEmpty()) {
                break;
            }
            path.add(copy.get().parent());
        }
        return path;
    }

    void noteListed(InodeId folder) {
        listedAt.putLast(folder, loop.nanos());
        if (listedAt.size() > MAX_RECENT) {
            listedAt.pollFirstEntry();
        }
    }

    /** Whether a client has just listed it. */
    boolean wasListed(InodeId folder) {
        Long at = listedAt.get(folder);
        return at != null && loop.nanos() - at < Allowance.MEMORY.toNanos();
    }

    /** Whether a client has just listed the folder above it, and so is likely to be walking the tree. */
    boolean isWalked(InodeId folder) {
        return of(folder).filter(this::wasListed).isPresent();
    }

    boolean hasListing(InodeId folder) {
        return delegations.isCurrent(folder) && (stored.isComplete(folder) || isTooLarge(folder));
    }

    private boolean isTooLarge(InodeId folder) {
        return store.tree().get(folder).entries() > Protocol.MAX_DELEGATED_ENTRIES;
    }

    /** Those of its entries that the cache has, if they are current. */
    List<Entry> entries(InodeId folder, long afterCookie, int limit) {
        return delegations.isCurrent(folder) ? store.directories().list(folder, afterCookie, limit) : List.of();
    }

    boolean isWorking() {
        return link.canAsk() && store.problem() == null;
    }

    /** Completes when the listing is there, or cannot be had. */
    CompletableFuture<Void> list(InodeId folder) {
        return reads.want(folder).thenCompose(_ -> pages(folder));
    }

    private CompletableFuture<Void> pages(InodeId folder) {
        if (!delegations.isCurrent(folder) || hasListing(folder)) {
            return Futures.done();
        }
        long before = stored.listedUpTo(folder);
        return share.during(
                        LISTING_INODES
                                + (int) Math.min(
                                        Volume.MAX_LISTING_ENTRIES,
                                        store.tree().get(folder).entries()),
                        Attempts.patiently(loop, () -> browser.prefetch(folder)))
                .thenCompose(_ -> stored.listedUpTo(folder) > before ? pages(folder) : Futures.done());
    }
}
