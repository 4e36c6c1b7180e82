package io.flexcache.smb.file.rename;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.inode.Dos;
import io.flexcache.smb.file.lease.Conflicts;
import io.flexcache.smb.file.name.Found;
import io.flexcache.smb.file.name.Place;
import io.flexcache.smb.file.name.Walk;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.CaseFolding;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Clears the way to a new name: finds its place, and has cached handles closed until nothing is in the way. Only the server's loop may call it. */
final class Clearing {
    /** Each try but the last has seen a break end, or the new name change hands. */
    private static final int MAX_TRIES = 16;

    private final Opens opens;
    private final OpenFiles files;
    private final Conflicts conflicts;

    /**
     * Where a new name goes.
     *
     * @param found what has that name now
     */
    record Destination(Found found, Place place) {}

    /** The giving of one name. Both methods run in the file's turn. */
    interface Naming {
        /** What must be waited for first. It refuses if waiting would not help. */
        Optional<CompletableFuture<Void>> obstacle(Destination to);

        CompletableFuture<Void> give(Destination to);
    }

    Clearing(Opens opens, OpenFiles files, Conflicts conflicts) {
        this.opens = opens;
        this.files = files;
        this.conflicts = conflicts;
    }

    CompletableFuture<Void> run(Errand errand, Open open, List<Bytes> path, boolean replace, Naming naming) {
        Status.OBJECT_NAME_INVALID.raiseIf(path.isEmpty());
        Walk.Last last = replace ? Walk.Last.ITSELF : Walk.Last.UNSEEN;
        return repeat(errand, 0, () -> {
            var tried = files.walk(errand, open.opener())
                    .from(InodeId.ROOT, path, last)
                    .thenApply(found -> destination(found, path.getLast()))
                    .thenCompose(to -> opens.inTurn(open.base(), () -> attempt(open, to, naming)));
            Optional<CompletableFuture<Void>> again = Optional.of(Futures.done());
            return replace ? Steps.unless(tried, Failure.EXISTS).thenApply(result -> result.orElse(again)) : tried;
        });
    }

    private static CompletableFuture<Void> repeat(
            Errand errand, int tries, Supplier<CompletableFuture<Optional<CompletableFuture<Void>>>> attempt) {
        Status.ACCESS_DENIED.raiseIf(tries == MAX_TRIES);
        return attempt.get()
                .thenCompose(obstacle -> obstacle.isEmpty()
                        ? Futures.done()
                        : errand.await(obstacle.get()).thenCompose(_ -> repeat(errand, tries + 1, attempt)));
    }

    private static CompletableFuture<Optional<CompletableFuture<Void>>> attempt(
            Open open, Destination to, Naming naming) {
        Status.FILE_CLOSED.raiseIf(open.isClosed());
        Optional<CompletableFuture<Void>> obstacle = naming.obstacle(to);
        return (obstacle.isPresent() ? Futures.done() : naming.give(to)).thenApply(_ -> obstacle);
    }

    /** The new name has the case that was asked for, unless it was asked for by its short form. */
    private static Destination destination(Found found, Bytes name) {
        Status.DELETE_PENDING.raiseIf(found.folder().windows().doomed());
        Place place = found.place();
        boolean spelled = CaseFolding.fold(name).equals(CaseFolding.fold(place.name()));
        return new Destination(found, spelled ? place.parent().child(place.folder(), name) : place);
    }

    /** Only a plain file that nobody has open may be replaced. */
    Optional<CompletableFuture<Void>> ofReplaced(Open by, @Nullable Attributes replaced) {
        if (replaced == null) {
            return Optional.empty();
        }
        Status.ACCESS_DENIED.raiseIf(replaced.isDirectory()
                || Dos.has(replaced, Dos.READ_ONLY)
                || by.target().type() == FileType.DIRECTORY);
        return of(opens.onBase(replaced.id()), by, Status.ACCESS_DENIED);
    }

    /** Asks for those opens to be closed if they are only cached, and otherwise refuses. */
    Optional<CompletableFuture<Void>> of(List<Open> inTheWay, Open by, Status refusal) {
        if (inTheWay.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(conflicts.breakHandles(inTheWay, by).orElseThrow(() -> new Refusal(refusal)));
    }
}
