package io.flexcache.cache.copy;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.cache.Cache;
import io.flexcache.peering.Lane;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.table.Encoder;
import io.flexcache.store.table.Keys;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Names;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.change.Planner;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.NotYet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;

/**
 * Directories' entries. A copy has every entry up to some cookie, and others that were looked up. Once it has all, it
 * knows which names are missing too. Only the loop may call it.
 */
public final class NameCopies {
    private static final char LISTED = 'l';
    private static final long ALL = Long.MAX_VALUE;
    private static final int MAX_MISSING_NAMES = 16_384;

    private record Missing(InodeId directory, long change, Bytes name) {}

    private final Cache cache;
    private final Store store;
    private final SharedRequests<Wire.Browse> browsing = new SharedRequests<>();
    private final SequencedMap<Missing, Boolean> missing = new LinkedHashMap<>();

    public NameCopies(Cache cache) {
        this.cache = cache;
        store = cache.store();
    }

    private long listedUpTo(InodeId directory) {
        return store.tables().number(Keys.of(LISTED, directory.value()));
    }

    public boolean isComplete(InodeId directory) {
        return listedUpTo(directory) == ALL;
    }

    /** For a copy that has no entries. */
    void reset(Attributes inode) {
        if (inode.isDirectory()) {
            store.tables().put(Keys.of(LISTED, inode.id().value()), Encoder.numbers(inode.entries() == 0 ? ALL : 0));
        }
    }

    void forget(Attributes inode) {
        if (inode.isDirectory()) {
            store.tables().delete(Keys.of(LISTED, inode.id().value()));
        }
    }

    /** Keeps the names that the origin has just added, once the directories' grants are in. */
    public void learn(List<Effect> effects) {
        for (Effect effect : effects) {
            if (effect instanceof Effect.AddEntry(InodeId directory, Entry entry)
                    && !isComplete(directory)
                    && !store.tree().isBusy(directory)
                    && !cache.delegations().isDiscarded(directory)) {
                store.tables().atomically(() -> store.directories().add(directory, entry));
            }
        }
    }

    /** Whether a current copy can say what the name is, or that it is missing. */
    public boolean knows(Attributes directory, Bytes name) {
        return isComplete(directory.id())
                || store.directories().find(directory.id(), name).isPresent()
                || missing.containsKey(new Missing(directory.id(), directory.change(), name));
    }

    /** Resolves a name, or throws {@link NotYet}. */
    public InodeId resolve(Caller caller, InodeId id, Bytes name) {
        Optional<Attributes> directory = cache.copies().atHand(id);
        if (directory.isPresent()) {
            Optional<InodeId> dots = Names.resolveDots(caller, cache.copies().current(id), name);
            if (dots.isPresent() || knows(directory.get(), name)) {
                return dots.or(() -> store.directories().find(id, name).map(Entry::inode))
                        .orElseThrow(() -> new VolumeException(Failure.NO_SUCH_NAME));
            }
        }
        Planner.checkName(name);
        // Data that comes with an answer waits for no WAN cap, so under one it is left to a fetch.
        throw new NotYet(browse(request(id)
                .setName(Inodes.encode(name))
                .setAfterCookie(0)
                .setWithoutData(cache.settings().maxWanBytesPerSecond() > 0)));
    }

    /** Throws {@link NotYet} until the copy has every entry, as it must before the cache changes it alone. */
    public void requireComplete(InodeId directory) {
        if (!isComplete(directory)) {
            throw new NotYet(browse(request(directory).setAfterCookie(listedUpTo(directory))));
        }
    }

    /** Gets the first page without disturbing a site that is writing. */
    public CompletableFuture<Void> prefetch(InodeId directory) {
        return browse(request(directory).setAfterCookie(0).setGentle(true));
    }

    /** One attempt at a page. */
    public CompletableFuture<Optional<Listing>> list(Caller caller, InodeId id, long afterCookie, int limit) {
        long listed = listedUpTo(id);
        if (cache.copies().atHand(id).isPresent()) {
            Attributes directory = cache.copies().current(id);
            Permissions.requireList(caller, directory);
            List<Entry> entries = store.directories().list(id, afterCookie, limit + 1).stream()
                    .filter(entry -> entry.cookie() <= listed)
                    .toList();
            if (listed == ALL || !entries.isEmpty()) {
                return completedFuture(
                        Optional.of(Listing.of(directory, entries, limit, listed == ALL, cache.copies()::atHand)));
            }
        }
        Wire.Browse.Builder request = request(id).setAfterCookie(afterCookie);
        if (Long.compareUnsigned(afterCookie, listed) <= 0) {
            throw new NotYet(browse(request));
        }
        // The copy lacks what comes before this page, so the page is passed on as it arrives.
        cache.copies().requireAskable(id);
        return ask(request.build())
                .thenApply(answer ->
                        answer.flatMap(page -> cache.copies().atHand(id).map(directory -> {
                            Permissions.requireList(caller, directory);
                            List<Entry> entries = page.getEntriesList().stream()
                                    .map(Inodes::decode)
                                    .toList();
                            return Listing.of(directory, entries, limit, page.getLast(), cache.copies()::atHand);
                        })));
    }

    private static Wire.Browse.Builder request(InodeId directory) {
        return Wire.Browse.newBuilder().setDirectory(directory.value());
    }

    private CompletableFuture<Void> browse(Wire.Browse.Builder request) {
        cache.copies().requireAskable(new InodeId(request.getDirectory()));
        return browsing.share(request.build(), shared -> Futures.completion(ask(shared)));
    }

    private CompletableFuture<Optional<Wire.Page>> ask(Wire.Browse request) {
        return cache.link()
                .ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setBrowse(request))
                .thenApply(answer -> answer.map(message -> {
                    store.tables().atomically(() -> {
                        cache.copies().accept(message);
                        keep(request, message.getPage());
                    });
                    if (message.getPage().hasData()) {
                        cache.fetcher().offered(message.getPage().getData());
                    }
                    return message.getPage();
                }));
    }

    private void keep(Wire.Browse request, Wire.Page page) {
        var id = new InodeId(request.getDirectory());
        // A complete copy may have changes that the origin has not seen.
        if (cache.delegations().find(id) == null
                || cache.delegations().isDiscarded(id)
                || isComplete(id)
                || store.tree().isBusy(id)) {
            return;
        }
        Attributes directory = store.tree().get(id);
        if (!directory.isDirectory()) {
            return;
        }
        if (page.hasFound()) {
            store.directories().add(id, Inodes.decode(page.getFound()));
        } else if (request.hasName()) {
            missing.putLast(new Missing(id, directory.change(), Inodes.decode(request.getName())), true);
            if (missing.size() > MAX_MISSING_NAMES) {
                missing.pollFirstEntry();
            }
        }
        long listed = listedUpTo(id);
        if (Long.compareUnsigned(request.getAfterCookie(), listed) <= 0
                && (page.getLast() || page.getEntriesCount() > 0)) {
            page.getEntriesList().forEach(entry -> store.directories().add(id, Inodes.decode(entry)));
            long reached =
                    page.getLast() ? ALL : page.getEntriesList().getLast().getCookie();
            store.tables().put(Keys.of(LISTED, id.value()), Encoder.numbers(Math.max(listed, reached)));
        }
    }
}
