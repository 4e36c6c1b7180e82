package io.flexcache.smb.file.listing;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.field.Chain;
import io.flexcache.smb.file.inode.View;
import io.flexcache.smb.file.lease.Conflicts;
import io.flexcache.smb.file.name.Found;
import io.flexcache.smb.file.name.ShortNames;
import io.flexcache.smb.file.name.Spelling;
import io.flexcache.smb.file.name.Walk;
import io.flexcache.smb.file.open.Open;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.windows.WindowsCalls;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Fills one response from a search. Only the server's loop may call it. */
final class Page {
    private final Volume volume;
    private final Conflicts conflicts;
    private final Errand errand;
    private final Open open;
    private final Search search;
    private final Layout layout;
    private final Chain entries;
    private final boolean single;
    private boolean full;

    /** @param single whether one entry is all that is wanted */
    record Shape(Layout layout, int mostBytes, boolean single) {}

    Page(Volume volume, Conflicts conflicts, Errand errand, Open open, Search search, Shape shape) {
        this.volume = volume;
        this.conflicts = conflicts;
        this.errand = errand;
        this.open = open;
        this.search = search;
        this.layout = shape.layout;
        this.entries = new Chain(8, shape.mostBytes);
        this.single = shape.single;
    }

    /** Gives no entries only at the end, or if the next does not fit. */
    CompletableFuture<Chain> fill() {
        return next().thenCompose(_ -> full || search.finished ? completedFuture(entries) : fill());
    }

    private CompletableFuture<Void> next() {
        if (search.finished) {
            return Futures.done();
        }
        errand.requireWanted();
        if (search.cookie < Search.LAST_DOT_COOKIE) {
            return dot(search.cookie + 1);
        }
        return search.pattern.literal().map(this::only).orElseGet(this::some);
    }

    private CompletableFuture<Void> dot(long cookie) {
        String name = ".".repeat((int) cookie);
        if (!search.pattern.matches(name)) {
            search.cookie = cookie;
            return Futures.done();
        }
        InodeId inode = cookie == 1 || open.place().isRoot()
                ? open.data()
                : open.place().folder();
        return attributes(inode).thenAccept(found -> offer(name, found.map(View::of), cookie));
    }

    /** A name without wildcards is looked up, since a client asks so for each file that it wants to know of. */
    private CompletableFuture<Void> only(String pattern) {
        CompletableFuture<Optional<WindowsCalls.Named>> named = Spelling.toVolume(pattern)
                .map(name -> ShortNames.find(volume, errand, open.caller(), open.data(), name))
                .orElseGet(() -> completedFuture(Optional.empty()));
        return named.thenCompose(found -> found.map(this::offerOnly).orElseGet(Futures::done))
                .thenRun(() -> search.finished = !full || search.cookie == Long.MAX_VALUE);
    }

    private CompletableFuture<Void> offerOnly(WindowsCalls.Named found) {
        Attributes inode = found.inode();
        return view(found.name(), inode.id(), inode)
                .thenAccept(view -> offer(Spelling.toWindows(found.name()), view, Long.MAX_VALUE));
    }

    private CompletableFuture<Void> some() {
        int room = single ? 1 : entries.roomBytes() / layout.leastBytes() + 1;
        int limit =
                search.pattern.matchesAll() ? Math.min(room, Volume.MAX_LISTING_ENTRIES) : Volume.MAX_LISTING_ENTRIES;
        return errand.ask(() -> volume.list(open.caller(), open.data(), search.cookie, limit))
                .thenCompose(listing -> take(listing, room));
    }

    /** Only names that may fit are looked at, since each may cost a fetch. */
    private CompletableFuture<Void> take(Listing listing, int room) {
        List<Entry> matching = listing.entries().stream()
                .filter(entry -> search.pattern.matches(Spelling.toWindows(entry.name())))
                .limit(room)
                .toList();
        var views = matching.stream()
                .map(entry -> view(entry.name(), entry.inode(), listing.known().get(entry.inode())))
                .toList();
        return Steps.all(views).thenRun(() -> {
            for (int i = 0; i < matching.size() && !full; i++) {
                Entry entry = matching.get(i);
                offer(Spelling.toWindows(entry.name()), views.get(i).join(), entry.cookie());
            }
            if (!full && matching.size() < room) {
                listing.entries().forEach(entry -> search.cookie = entry.cookie());
                search.finished = listing.last();
            }
        });
    }

    /** A name whose inode has gone meanwhile is passed over. */
    private void offer(String name, Optional<View> view, long cookie) {
        if (view.isEmpty() || entries.add(layout.encode(name, view.get()))) {
            search.cookie = cookie;
            full = single && view.isPresent();
        } else {
            full = true;
        }
    }

    private CompletableFuture<Optional<View>> view(Bytes name, InodeId inode, @Nullable Attributes known) {
        CompletableFuture<Optional<Attributes>> child =
                known != null ? completedFuture(Optional.of(known)) : attributes(inode);
        if (conflicts.isListingCached(open.data())) {
            // A cache can back only what it has, and what it had may have changed before it was backed.
            child = child.thenCompose(_ -> conflicts.showing(open.data(), inode))
                    .thenCompose(_ -> attributes(inode));
        }
        return child.thenCompose(found -> found.isPresent() && found.get().type() == FileType.SYMLINK
                ? link(name, found.get())
                : completedFuture(found.map(View::of)));
    }

    private CompletableFuture<Optional<View>> link(Bytes name, Attributes link) {
        return errand.once(() -> volume.attributes(open.data()))
                .thenCompose(folder -> new Walk(
                                volume, errand.impatient(), open.opener().caller())
                        .through(new Found(open.place().child(open.data(), name), folder, link)))
                .handle((end, _) -> Optional.of(new View(
                        link, link, end != null && requireNonNull(end.inode()).isDirectory(), 0)));
    }

    private CompletableFuture<Optional<Attributes>> attributes(InodeId inode) {
        return Steps.unless(errand.ask(() -> volume.attributes(inode)), Failure.STALE);
    }
}
