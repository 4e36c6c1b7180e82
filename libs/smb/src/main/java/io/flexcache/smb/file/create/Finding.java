package io.flexcache.smb.file.create;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.close.Deletion;
import io.flexcache.smb.file.durable.Durables;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.field.FileTimes;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.inode.View;
import io.flexcache.smb.file.name.Found;
import io.flexcache.smb.file.name.Walk;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.file.open.Target;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Futures;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Finds what a create names, and tries to open or make it until nothing changes underfoot. Only the server's loop may call it. */
public final class Finding {
    /** Each try but the last has seen another client's break end, or another's create or delete. */
    private static final int MAX_TRIES = 64;

    private final Volume volume;
    private final Opens opens;
    private final OpenFiles files;
    private final Deletion deletion;
    private final Durables durables;
    private final Opening opening;
    private final Making making;

    public Finding(
            Volume volume,
            Opens opens,
            OpenFiles files,
            Deletion deletion,
            Durables durables,
            Opening opening,
            Making making) {
        this.volume = volume;
        this.opens = opens;
        this.files = files;
        this.deletion = deletion;
        this.durables = durables;
        this.opening = opening;
        this.making = making;
    }

    CompletableFuture<Attempt.Opened> open(Attempt attempt) {
        return root(attempt).thenCompose(root -> tryFrom(root, attempt, 0));
    }

    /** A previous version is named by the second in which its snapshot was taken. */
    private CompletableFuture<InodeId> root(Attempt attempt) {
        return attempt.wanted()
                .contexts()
                .get(Contexts.TIME_WARP)
                .map(time -> FileTimes.toInstant(time.getLong(0)).getEpochSecond())
                .map(second -> attempt.errand()
                        .ask(() -> volume.windows().orElseThrow().versions())
                        .thenApply(versions -> versions.reversed().stream()
                                .filter(version -> version.taken().getEpochSecond() == second)
                                .map(version -> new InodeId(InodeId.ROOT.value(), version.id()))
                                .findFirst()
                                .orElseThrow(() -> new Refusal(Status.OBJECT_NAME_NOT_FOUND))))
                .orElseGet(() -> completedFuture(InodeId.ROOT));
    }

    private CompletableFuture<Attempt.Opened> tryFrom(InodeId root, Attempt attempt, int tries) {
        Status.SHARING_VIOLATION.raiseIf(tries == MAX_TRIES);
        Wanted wanted = attempt.wanted();
        boolean mustBeNew =
                wanted.disposition() == Disposition.CREATE && !wanted.path().hasStream();
        Walk.Last last = mustBeNew && tries == 0 && !attempt.isReadOnly()
                ? Walk.Last.UNSEEN
                : mustBeNew || wanted.meansLinkItself() ? Walk.Last.ITSELF : Walk.Last.FOLLOWED;
        CompletableFuture<Attempt.Result> tried = files.walk(attempt.errand(), attempt.opener())
                .from(root, wanted.path().names(), last)
                .thenCompose(found -> at(attempt, found));
        return Steps.unless(tried, Failure.EXISTS, Failure.STALE, Failure.NO_SUCH_NAME)
                .thenCompose(result -> switch (result.orElseGet(() -> new Attempt.Again(Futures.done()))) {
                    case Attempt.Opened opened -> completedFuture(opened);
                    case Attempt.Again again ->
                        attempt.errand().await(again.after()).thenCompose(_ -> tryFrom(root, attempt, tries + 1));
                });
    }

    private CompletableFuture<Attempt.Result> at(Attempt attempt, Found found) {
        Wanted wanted = attempt.wanted();
        Attributes base = found.inode();
        if (base == null) {
            Status.OBJECT_NAME_NOT_FOUND.raiseIf(!wanted.disposition().creates());
            return making.file(attempt, found);
        }
        if (!wanted.path().hasStream()) {
            return isDirectory(attempt, found, base)
                    .thenCompose(directory -> existing(
                            attempt,
                            found,
                            View.of(base),
                            new Target(base.id(), base.id(), base.type(), directory),
                            Bytes.EMPTY));
        }
        Optional<Bytes> name = base.windows().streamName(wanted.path().stream());
        if (name.isPresent()) {
            InodeId stream = requireNonNull(base.windows().streams().get(name.get()));
            return files.attributes(attempt.errand(), stream)
                    .thenCompose(data -> existing(
                            attempt,
                            found,
                            new View(base, data, false, 0),
                            Target.ofStream(base.id(), stream),
                            name.get()));
        }
        if (base.windows().doomed() && !attempt.isInSnapshot()) {
            return doomed(
                    attempt,
                    Open.passing(attempt.opener(), Target.of(base), found.place(), Bytes.EMPTY),
                    View.of(base));
        }
        Status.OBJECT_NAME_NOT_FOUND.raiseIf(!wanted.disposition().creates());
        return making.stream(attempt, found, base);
    }

    private CompletableFuture<Boolean> isDirectory(Attempt attempt, Found found, Attributes inode) {
        return inode.type() != FileType.SYMLINK
                ? completedFuture(inode.isDirectory())
                : files.walk(attempt.errand(), attempt.opener())
                        .through(found)
                        .thenApply(end -> requireNonNull(end.inode()).isDirectory());
    }

    private CompletableFuture<Attempt.Result> existing(
            Attempt attempt, Found found, View view, Target target, Bytes stream) {
        if (view.isDoomed() && !attempt.isInSnapshot()) {
            return doomed(attempt, Open.passing(attempt.opener(), target, found.place(), stream), view);
        }
        if ((Access.maximal(attempt, found.folder(), view.base()) & AccessMask.READ_DATA) != 0) {
            attempt.wanted()
                    .contexts()
                    .get(Contexts.APP_INSTANCE)
                    .ifPresent(instance -> durables.takeOver(
                            target.base(), In.guid(instance, 4), attempt.tree().clientGuid()));
        }
        return opening.open(attempt, found, view, target, stream);
    }

    /** Its last open may have ended with a node that stopped. */
    private CompletableFuture<Attempt.Result> doomed(Attempt attempt, Open passing, View view) {
        Status.DELETE_PENDING.raiseIf(attempt.isReadOnly());
        return opens.inTurn(passing.base(), () -> deletion.settle(attempt.errand(), passing, view))
                .thenCompose(gone -> {
                    Status.DELETE_PENDING.raiseIf(!gone);
                    return Attempt.Again.now();
                });
    }
}
