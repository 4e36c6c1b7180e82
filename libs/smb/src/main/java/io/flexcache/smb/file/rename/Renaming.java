package io.flexcache.smb.file.rename;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.inode.Dos;
import io.flexcache.smb.file.lease.Conflicts;
import io.flexcache.smb.file.name.Found;
import io.flexcache.smb.file.name.PathName;
import io.flexcache.smb.file.name.Place;
import io.flexcache.smb.file.name.Walk;
import io.flexcache.smb.file.notify.Changes;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.file.open.ShareMode;
import io.flexcache.smb.file.open.Target;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.CaseFolding;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Terms;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.sharing.Claim;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Renames and links (MS-FSA sections 2.1.5.15.7 and 2.1.5.15.12). Only the server's loop may call it. */
public final class Renaming {
    /** Each try but the last has seen a break end, or the new name change hands. */
    private static final int MAX_TRIES = 16;

    /** How Windows opens the directory that gets the name. */
    private static final ShareMode ADDING = new ShareMode(AccessMask.WRITE_DATA, Claim.Open.READ | Claim.Open.WRITE);

    private final Opens opens;
    private final OpenFiles files;
    private final Conflicts conflicts;
    private final Changes changes;
    private final Replacing replacing;

    public Renaming(Opens opens, OpenFiles files, Conflicts conflicts, Changes changes, Replacing replacing) {
        this.opens = opens;
        this.files = files;
        this.conflicts = conflicts;
        this.changes = changes;
        this.replacing = replacing;
    }

    public CompletableFuture<Void> rename(Errand errand, Open open, String name, boolean replace) {
        open.require(AccessMask.DELETE);
        if (name.startsWith(":")) {
            return renameStream(errand, open, PathName.parse(name), replace);
        }
        PathName path = PathName.parse(name);
        Status.SHARING_VIOLATION.raiseIf(path.hasStream());
        Status.INVALID_PARAMETER.raiseIf(open.target().isStream());
        Status.ACCESS_DENIED.raiseIf(open.place().isRoot());
        // The breaks go out while the new name is looked up.
        conflicts.breakHandles(opens.holding(open.target()), open).ifPresent(Futures::detach);
        return files.attributes(errand, open.base()).thenCompose(inode -> {
            Status.DELETE_PENDING.raiseIf(inode.windows().doomed() || open.removesName());
            return tryAt(errand, open, path, replace, 0, (to, place) -> move(errand, open, to, place));
        });
    }

    public CompletableFuture<Void> link(Errand errand, Open open, String name, boolean replace) {
        PathName path = PathName.parse(name);
        Status.ACCESS_DENIED.raiseIf(open.isReadOnly());
        Status.FILE_IS_A_DIRECTORY.raiseIf(open.target().type() == FileType.DIRECTORY);
        Status.INVALID_PARAMETER.raiseIf(open.target().isStream() || path.hasStream());
        Status.NOT_SAME_DEVICE.raiseIf(open.base().isInSnapshot());
        return files.attributes(errand, open.base()).thenCompose(inode -> {
            Status.ACCESS_DENIED.raiseIf(inode.windows().doomed());
            return tryAt(errand, open, path, replace, 0, (to, place) -> addName(errand, open, to, place));
        });
    }

    /** Gives the name at that place, or says what must be waited for first. */
    private interface Step {
        CompletableFuture<Optional<CompletableFuture<Void>>> take(Found to, Place place);
    }

    private CompletableFuture<Void> tryAt(
            Errand errand, Open open, PathName path, boolean replace, int tries, Step step) {
        Status.OBJECT_NAME_INVALID.raiseIf(path.names().isEmpty());
        Status.ACCESS_DENIED.raiseIf(tries == MAX_TRIES);
        var tried = files.walk(errand, open.opener())
                .from(InodeId.ROOT, path.names(), replace ? Walk.Last.ITSELF : Walk.Last.UNSEEN)
                .thenCompose(to -> {
                    Status.DELETE_PENDING.raiseIf(to.folder().windows().doomed());
                    // The new name has the case that was asked for, unless it was asked for by its short form.
                    Bytes name = path.names().getLast();
                    Place place = CaseFolding.fold(name)
                                    .equals(CaseFolding.fold(to.place().name()))
                            ? to.place().parent().child(to.folder().id(), name)
                            : to.place();
                    return opens.inTurn(open.base(), () -> {
                        Status.FILE_CLOSED.raiseIf(open.isClosed());
                        return step.take(to, place);
                    });
                });
        return (replace ? Steps.unless(tried, Failure.EXISTS) : tried.thenApply(Optional::of))
                .thenCompose(result -> result.orElseGet(() -> Optional.of(Futures.done()))
                        .map(first -> errand.await(first)
                                .thenCompose(_ -> tryAt(errand, open, path, replace, tries + 1, step)))
                        .orElseGet(Futures::done));
    }

    private CompletableFuture<Optional<CompletableFuture<Void>>> move(Errand errand, Open open, Found to, Place place) {
        Attributes replaced = to.inode() == null || to.place().isSameEntry(open.place()) ? null : to.inode();
        Optional<CompletableFuture<Void>> first = clear(
                        opens.excluding(Target.of(to.folder()), ADDING), open, Status.SHARING_VIOLATION)
                .or(() -> conflicts.breakHandles(opens.holding(open.target()), open))
                .or(() -> clear(opens.beneath(open.base()), open, Status.ACCESS_DENIED))
                .or(() -> clear(
                        opens.onBase(open.base()).stream()
                                .filter(other -> other.target().isStream())
                                .toList(),
                        open,
                        Status.ACCESS_DENIED))
                .or(() -> clear(open, replaced));
        if (first.isPresent()) {
            return completedFuture(first);
        }
        Caller caller = open.caller(replaced == null ? open.naming().and(Terms.Rule.KEEPS_TARGET) : open.naming());
        return replacing
                .whileUnused(
                        errand,
                        open,
                        replaced,
                        () -> files.byName(
                                errand,
                                open,
                                () -> files.mutate(
                                        errand,
                                        caller,
                                        new Mutation.Rename(
                                                open.place().folder(),
                                                open.place().name(),
                                                place.folder(),
                                                place.name()))))
                .thenApply(_ -> {
                    Place from = open.place();
                    if (replaced != null) {
                        changes.unlinked(open, to.place(), replaced.id());
                    }
                    opens.onBase(open.base()).stream()
                            .filter(other -> other.place().isSameEntry(from))
                            .forEach(other -> opens.move(other, place));
                    opens.move(open, place);
                    if (!from.isSameEntry(place)) {
                        changes.moved(open, from, place);
                    }
                    return Optional.empty();
                });
    }

    private CompletableFuture<Optional<CompletableFuture<Void>>> addName(
            Errand errand, Open open, Found to, Place place) {
        Attributes replaced = to.inode();
        if (replaced != null && replaced.id().equals(open.base())) {
            return completedFuture(Optional.empty());
        }
        Optional<CompletableFuture<Void>> first = clear(open, replaced);
        if (first.isPresent()) {
            return completedFuture(first);
        }
        CompletableFuture<Void> free = replaced == null
                ? Futures.done()
                : Steps.meaning(
                                files.mutate(
                                        errand,
                                        open.opener()
                                                .user()
                                                .on(
                                                        open.terms()
                                                                .about(replaced.id())
                                                                .and(Terms.Rule.IF_CLOSED),
                                                        0),
                                        new Mutation.Remove(
                                                place.folder(), to.place().name(), false)),
                                Status.ACCESS_DENIED,
                                Failure.IN_USE)
                        .thenRun(() -> changes.unlinked(open, to.place(), replaced.id()));
        return free.thenCompose(_ -> files.mutate(
                        errand, open.caller(), new Mutation.Link(open.base(), place.folder(), place.name())))
                .thenApply(_ -> {
                    changes.added(open, place);
                    return Optional.empty();
                });
    }

    /** Only a plain file that nobody has open may be replaced. */
    private Optional<CompletableFuture<Void>> clear(Open open, @Nullable Attributes replaced) {
        if (replaced == null) {
            return Optional.empty();
        }
        Status.ACCESS_DENIED.raiseIf(replaced.isDirectory()
                || Dos.has(replaced, Dos.READ_ONLY)
                || open.target().type() == FileType.DIRECTORY);
        return clear(opens.onBase(replaced.id()), open, Status.ACCESS_DENIED);
    }

    /** Asks for those opens to be closed if they are only cached, and otherwise refuses. */
    private Optional<CompletableFuture<Void>> clear(List<Open> inTheWay, Open by, Status refusal) {
        return inTheWay.isEmpty()
                ? Optional.empty()
                : Optional.of(conflicts.breakHandles(inTheWay, by).orElseThrow(() -> new Refusal(refusal)));
    }

    /** The file's own data is not an inode apart from it, so it can neither take a name nor be replaced. */
    private CompletableFuture<Void> renameStream(Errand errand, Open open, PathName to, boolean replace) {
        Status.OBJECT_NAME_COLLISION.raiseIf(!to.hasStream() && open.target().isStream() && !replace);
        Status.NOT_SUPPORTED.raiseIf(!open.target().isStream() || !to.hasStream());
        return opens.inTurn(
                open.base(),
                () -> files.attributes(errand, open.base()).thenCompose(base -> {
                    InodeId replaced = base.windows()
                            .streamName(to.stream())
                            .map(base.windows().streams()::get)
                            .filter(id -> replace && !id.equals(open.data()))
                            .orElse(null);
                    Status.INVALID_PARAMETER.raiseIf(opens.onBase(open.base()).stream()
                            .anyMatch(other -> other.data().equals(replaced)));
                    Caller caller =
                            open.caller(replace ? open.naming() : open.naming().and(Terms.Rule.KEEPS_TARGET));
                    return files.byName(
                                    errand,
                                    open,
                                    () -> files.mutate(
                                            errand,
                                            caller,
                                            new Mutation.Rename(open.base(), open.stream(), open.base(), to.stream())))
                            .thenRun(() -> {
                                Bytes from = open.stream();
                                opens.holding(open.target()).forEach(other -> other.stream(to.stream()));
                                changes.streamRenamed(open, from);
                            });
                }));
    }
}
