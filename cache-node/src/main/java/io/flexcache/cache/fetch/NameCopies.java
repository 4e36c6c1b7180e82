package io.flexcache.cache.fetch;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.cache.copy.StoredCopies;
import io.flexcache.cache.mode.CacheMode;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.tree.Directories;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Names;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Planner;
import io.flexcache.volume.loop.NotYet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Directories' entries. A copy has every entry up to some cookie, and others that were looked up. Once it has all, it
 * knows which names are missing too. Only the loop may call it.
 */
public final class NameCopies {
    private final Directories directories;
    private final CacheMode mode;
    private final StoredCopies stored;
    private final Copies copies;
    private final Browser browser;

    public NameCopies(Directories directories, CacheMode mode, StoredCopies stored, Copies copies, Browser browser) {
        this.directories = directories;
        this.mode = mode;
        this.stored = stored;
        this.copies = copies;
        this.browser = browser;
    }

    /** Whether a current copy can say what the name is, or that it is missing. */
    public boolean knows(Attributes directory, Bytes name, boolean inAnyCase) {
        return stored.isComplete(directory.id())
                || directories.find(directory.id(), name).isPresent()
                || browser.isMissing(directory, name, inAnyCase);
    }

    /** Resolves a name, or throws {@link NotYet}. */
    public InodeId resolve(Caller caller, InodeId id, Bytes name) {
        return resolve(caller, id, name, false).inode();
    }

    /** The same, with the name that it is stored under. */
    public Entry resolve(Caller caller, InodeId id, Bytes name, boolean inAnyCase) {
        Optional<Attributes> directory = copies.atHand(id);
        if (directory.isPresent()) {
            Optional<InodeId> dots = Names.resolveDots(caller, copies.current(id), name);
            if (dots.isPresent() || knows(directory.get(), name, inAnyCase)) {
                return dots.map(found -> new Entry(name, found, FileType.DIRECTORY, 0))
                        .or(() -> find(id, name, inAnyCase))
                        .orElseThrow(() -> new VolumeException(Failure.NO_SUCH_NAME));
            }
        }
        Planner.checkName(name);
        throw new NotYet(ask(id, name, inAnyCase));
    }

    /** Data that comes with an answer waits for no WAN cap, so under one it is left to a fetch. */
    public CompletableFuture<Void> ask(InodeId directory, Bytes name, boolean inAnyCase) {
        return browser.browse(Browser.request(directory)
                .setName(Inodes.encode(name))
                .setIgnoresCase(inAnyCase)
                .setAfterCookie(0)
                .setWithoutData(mode.hasWanCap()));
    }

    /** Throws {@link NotYet} until the copy has every entry, as it must before the cache changes it alone. */
    public void requireComplete(InodeId directory) {
        if (!stored.isComplete(directory)) {
            throw new NotYet(browser.browse(Browser.request(directory).setAfterCookie(stored.listedUpTo(directory))));
        }
    }

    /** One attempt at a page. */
    public CompletableFuture<Optional<Listing>> list(Caller caller, InodeId id, long afterCookie, int limit) {
        long listed = stored.listedUpTo(id);
        if (copies.atHand(id).isPresent()) {
            Attributes directory = copies.current(id);
            Permissions.requireList(caller, directory);
            List<Entry> entries = directories.list(id, afterCookie, limit + 1).stream()
                    .filter(entry -> entry.cookie() <= listed)
                    .toList();
            if (listed == StoredCopies.ALL || !entries.isEmpty()) {
                return completedFuture(
                        Optional.of(Listing.of(directory, entries, limit, listed == StoredCopies.ALL, copies::atHand)));
            }
        }
        Wire.Browse.Builder request = Browser.request(id).setAfterCookie(afterCookie);
        if (Long.compareUnsigned(afterCookie, listed) <= 0) {
            throw new NotYet(browser.browse(request));
        }
        // The copy lacks what comes before this page, so the page is passed on as it arrives.
        return browser.pass(request)
                .thenApply(answer -> answer.flatMap(page -> copies.atHand(id).map(directory -> {
                    Permissions.requireList(caller, directory);
                    List<Entry> entries =
                            page.getEntriesList().stream().map(Inodes::decode).toList();
                    return Listing.of(directory, entries, limit, page.getLast(), copies::atHand);
                })));
    }

    /** One name of a copy that {@link #knows} it. */
    public Optional<Entry> find(InodeId directory, Bytes name, boolean inAnyCase) {
        return inAnyCase ? directories.findIgnoringCase(directory, name) : directories.find(directory, name);
    }
}
