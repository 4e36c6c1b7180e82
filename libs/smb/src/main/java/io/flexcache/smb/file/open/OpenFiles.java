package io.flexcache.smb.file.open;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Failures;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.inode.View;
import io.flexcache.smb.file.name.Place;
import io.flexcache.smb.file.name.Walk;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.Volume;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Asks the volume about what is open. Only the server's loop may call it. */
public final class OpenFiles {
    private final Volume volume;
    private final Opens opens;

    public OpenFiles(Volume volume, Opens opens) {
        this.volume = volume;
        this.opens = opens;
    }

    public CompletableFuture<Attributes> attributes(Errand errand, InodeId inode) {
        return errand.ask(() -> volume.attributes(inode));
    }

    /** The file as it is now. */
    public CompletableFuture<View> view(Errand errand, Open open) {
        return attributes(errand, open.base())
                .thenCompose(
                        base -> (open.target().isStream() ? attributes(errand, open.data()) : completedFuture(base))
                                .thenApply(data ->
                                        new View(base, data, open.target().isDirectory(), open.reservedBytes())));
    }

    public CompletableFuture<Outcome> mutate(Errand errand, Caller caller, Mutation mutation) {
        return errand.ask(() -> volume.mutate(caller, mutation));
    }

    public CompletableFuture<Outcome> set(Errand errand, Caller caller, InodeId inode, NewAttributes attributes) {
        return mutate(errand, caller, new Mutation.SetAttributes(inode, attributes, null));
    }

    public Walk walk(Errand errand, Opener opener) {
        return new Walk(volume, errand, opener.caller());
    }

    /** Takes a step that needs the open's name, and takes it again if NFS or another site has moved the file. */
    public <T> CompletableFuture<T> byName(Errand errand, Open open, Supplier<CompletableFuture<T>> step) {
        return Steps.attempt(step)
                .exceptionallyCompose(
                        thrown -> Failures.is(thrown, Failure.GUARD_FAILED, Failure.NO_SUCH_NAME, Failure.STALE)
                                ? relocate(errand, open).thenCompose(_ -> step.get())
                                : failedFuture(thrown));
    }

    /** Says whether the open's name is gone while its file keeps another. */
    public CompletableFuture<Boolean> hasLostName(Errand errand, Open open) {
        if (!open.wasLinked() || open.target().isStream()) {
            return completedFuture(false);
        }
        Place place = open.place();
        return Steps.unless(
                        errand.ask(() -> volume.lookup(Caller.ROOT, place.folder(), place.name())),
                        Failure.NO_SUCH_NAME,
                        Failure.STALE)
                .thenApply(found ->
                        found.filter(inode -> inode.id().equals(open.base())).isEmpty());
    }

    /** Removes the name of the open's file or stream. */
    public CompletableFuture<Outcome> remove(Errand errand, Open open, Caller caller) {
        return byName(errand, open, () -> {
            Place place = open.place();
            Mutation removal = open.target().isStream()
                    ? new Mutation.Remove(open.base(), open.stream(), null)
                    : new Mutation.Remove(place.folder(), place.name(), null);
            return mutate(errand, caller, removal);
        });
    }

    private CompletableFuture<Void> relocate(Errand errand, Open open) {
        if (open.target().isStream()) {
            return attributes(errand, open.base())
                    .thenAccept(base ->
                            open.stream(base.windows().nameOf(open.data()).orElseThrow(OpenFiles::gone)));
        }
        return attributes(errand, open.base())
                .thenCompose(inode -> {
                    // Only a last name is doomed, so that one is meant whoever asks.
                    boolean isAmbiguous = open.wasLinked() || (!inode.isDirectory() && inode.links() > 1);
                    Status.FILE_DELETED.raiseIf(isAmbiguous && !inode.windows().doomed());
                    return errand.ask(() -> volume.windows().orElseThrow().path(open.base()));
                })
                .thenCompose(path -> walk(errand, open.opener())
                        .from(InodeId.ROOT, path.orElseThrow(OpenFiles::gone), Walk.Last.ITSELF))
                .thenAccept(found -> {
                    opens.requireRoomFor(found.place().names().size());
                    opens.move(open, found.place());
                });
    }

    private static Refusal gone() {
        return new Refusal(Status.FILE_DELETED);
    }
}
