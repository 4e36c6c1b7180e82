package io.flexcache.cache.fetch;

import io.flexcache.cache.copy.StoredCopies;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.peering.Lane;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import java.util.LinkedHashMap;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;

/** Asks the origin for a directory's entries, and keeps them. Only the loop may call it. */
public final class Browser {
    private static final int MAX_MISSING_NAMES = 16_384;

    private record Missing(InodeId directory, long change, Bytes name, boolean inAnyCase) {}

    private final Store store;
    private final OriginLink link;
    private final Delegations delegations;
    private final StoredCopies stored;
    private final Asking asking;
    private final Grants grants;
    private final Fetcher fetcher;
    private final SharedRequests<Wire.Browse> browsing = new SharedRequests<>();

    /** With the oldest name that differs from each in case, if that was asked for and there is one; else with none. */
    private final SequencedMap<Missing, Bytes> missing = new LinkedHashMap<>();

    public Browser(
            Store store,
            OriginLink link,
            Delegations delegations,
            StoredCopies stored,
            Asking asking,
            Grants grants,
            Fetcher fetcher) {
        this.store = store;
        this.link = link;
        this.delegations = delegations;
        this.stored = stored;
        this.asking = asking;
        this.grants = grants;
        this.fetcher = fetcher;
    }

    /** Gets the next page without disturbing a site that is writing. */
    public CompletableFuture<Void> prefetch(InodeId directory) {
        return browse(
                request(directory).setAfterCookie(stored.listedUpTo(directory)).setGentle(true));
    }

    static Wire.Browse.Builder request(InodeId directory) {
        return Wire.Browse.newBuilder().setDirectory(directory.value());
    }

    /** Concurrent misses share one request. */
    CompletableFuture<Void> browse(Wire.Browse.Builder request) {
        asking.require(new InodeId(request.getDirectory()));
        return browsing.share(request.build(), shared -> Futures.completion(ask(shared)));
    }

    private CompletableFuture<Optional<Wire.Page>> ask(Wire.Browse request) {
        return link.ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setBrowse(request))
                .thenApply(answer -> answer.map(message -> {
                    store.tables().atomically(() -> {
                        grants.accept(message);
                        keep(request, message.getPage());
                    });
                    if (message.getPage().hasData()) {
                        fetcher.offered(message.getPage().getData());
                    }
                    return message.getPage();
                }));
    }

    private void keep(Wire.Browse request, Wire.Page page) {
        var id = new InodeId(request.getDirectory());
        // A complete copy may have changes that the origin has not seen.
        if (delegations.find(id) == null
                || delegations.isDiscarded(id)
                || stored.isComplete(id)
                || store.tree().isBusy(id)) {
            return;
        }
        Attributes directory = store.tree().get(id);
        if (!directory.isDirectory()) {
            return;
        }
        if (page.hasFound()) {
            store.directories().add(id, Inodes.decode(page.getFound()));
        }
        if (request.hasName() && !request.getName().equals(page.getFound().getName())) {
            missing.putLast(
                    new Missing(id, directory.change(), Inodes.decode(request.getName()), request.getIgnoresCase()),
                    Inodes.decode(page.getFound().getName()));
            if (missing.size() > MAX_MISSING_NAMES) {
                missing.pollFirstEntry();
            }
        }
        long listed = stored.listedUpTo(id);
        if (Long.compareUnsigned(request.getAfterCookie(), listed) <= 0
                && (page.getLast() || page.getEntriesCount() > 0)) {
            page.getEntriesList().forEach(entry -> store.directories().add(id, Inodes.decode(entry)));
            long reached = page.getLast()
                    ? StoredCopies.ALL
                    : page.getEntriesList().getLast().getCookie();
            stored.listed(id, Math.max(listed, reached));
        }
    }

    /** For a page that cannot be kept, since the copy lacks what comes before it. */
    CompletableFuture<Optional<Wire.Page>> pass(Wire.Browse.Builder request) {
        asking.require(new InodeId(request.getDirectory()));
        return ask(request.build());
    }

    /** Whether the origin has said that the directory, as it is now, lacks the name. */
    boolean isMissing(Attributes directory, Bytes name, boolean inAnyCase) {
        Bytes instead = missing.get(new Missing(directory.id(), directory.change(), name, inAnyCase));
        // The copy may have been evicted since.
        return instead != null
                && (instead.length() == 0
                        || store.directories().find(directory.id(), instead).isPresent());
    }
}
