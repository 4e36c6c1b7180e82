package io.flexcache.smb.file.create;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.inode.Dos;
import io.flexcache.smb.file.name.Found;
import io.flexcache.smb.file.notify.Changes;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.Opener;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.file.open.ShareMode;
import io.flexcache.smb.file.open.Target;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.smb.security.Descriptors;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.NewWindowsAttributes;
import io.flexcache.volume.Terms;
import io.flexcache.volume.loop.Futures;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Makes a new file, directory or stream, with its open in the same step (MS-FSA section 2.1.5.1.1). Only the server's loop may call it. */
public final class Making {
    private final Opens opens;
    private final OpenFiles files;
    private final Descriptors descriptors;
    private final Changes changes;
    private final Finishing finishing;

    public Making(Opens opens, OpenFiles files, Descriptors descriptors, Changes changes, Finishing finishing) {
        this.opens = opens;
        this.files = files;
        this.descriptors = descriptors;
        this.changes = changes;
        this.finishing = finishing;
    }

    /** For a name that is not there. */
    CompletableFuture<Attempt.Result> file(Attempt attempt, Found found) {
        Wanted wanted = attempt.wanted();
        ShareMode mode = Access.toNew(attempt);
        boolean directory = wanted.needsDirectory();
        Status.INVALID_PARAMETER.raiseIf(directory && (wanted.attributes() & Dos.TEMPORARY) != 0);
        Status.DELETE_PENDING.raiseIf(found.folder().windows().doomed());
        finishing.requireOwnKey(attempt, found, null);
        boolean hasExtendedAttributes = !wanted.extendedAttributes().isEmpty();
        Mutation create = creation(
                found.folder().id(), found.place().name(), directory, attributes(attempt, found.folder(), directory));
        Opener opener = attempt.opener();
        Terms terms = wanted.path().hasStream() ? opener.terms() : claiming(opener, mode, directory);
        return files.mutate(attempt.errand(), opener.caller(terms, 0), create).thenCompose(outcome -> {
            Attributes inode = outcome.subject();
            var open = new Open(opener, Target.of(inode), mode, found.place(), Bytes.EMPTY);
            Supplier<CompletableFuture<Void>> prepare = () ->
                    hasExtendedAttributes ? finishing.setExtendedAttributes(attempt, open, inode) : Futures.done();
            if (wanted.path().hasStream()) {
                changes.created(open);
                return prepare.get().thenCompose(_ -> stream(attempt, found, inode.id(), mode));
            }
            return finish(attempt, open, found, prepare);
        });
    }

    /** For a file that lacks the stream. */
    CompletableFuture<Attempt.Result> stream(Attempt attempt, Found found, Attributes base) {
        attempt.requireWritable();
        ShareMode mode = Access.toExisting(attempt, found.folder(), base);
        Status.ACCESS_DENIED.raiseIf((Access.maximal(attempt, found.folder(), base) & AccessMask.WRITE_DATA) == 0
                || (!base.isDirectory() && Dos.has(base, Dos.READ_ONLY)));
        finishing.requireOwnKey(attempt, found, null);
        opens.requireRoomAt(base.id());
        return stream(attempt, found, base.id(), mode);
    }

    private CompletableFuture<Attempt.Result> stream(Attempt attempt, Found found, InodeId base, ShareMode mode) {
        Opener opener = attempt.opener();
        Bytes name = attempt.wanted().path().stream();
        Caller caller = opener.caller(claiming(opener, mode, false).and(Terms.Rule.STREAMS), AccessMask.WRITE_DATA);
        return Steps.meaning(
                        files.mutate(attempt.errand(), caller, creation(base, name, false, NewAttributes.NONE)),
                        Status.FILE_SYSTEM_LIMITATION,
                        Failure.TOO_MANY_LINKS)
                .thenCompose(outcome -> finish(
                        attempt,
                        new Open(opener, Target.ofStream(base, outcome.subject().id()), mode, found.place(), name),
                        found,
                        Futures::done));
    }

    private CompletableFuture<Attempt.Result> finish(
            Attempt attempt, Open open, Found found, Supplier<CompletableFuture<Void>> prepare) {
        finishing.enter(attempt, open);
        changes.created(open);
        return opens.inTurn(
                open.base(), () -> finishing.finish(attempt, open, Attempt.Action.CREATED, found.folder(), prepare));
    }

    private static Terms claiming(Opener opener, ShareMode mode, boolean directory) {
        return mode.claim(opener.owner(), directory)
                .map(opener.terms()::opening)
                .orElseGet(opener::terms);
    }

    private NewAttributes attributes(Attempt attempt, Attributes folder, boolean directory) {
        Wanted wanted = attempt.wanted();
        NewAttributes secured = descriptors.forNew(
                attempt.opener().user(),
                folder,
                directory,
                wanted.contexts()
                        .get(Contexts.DESCRIPTOR)
                        .filter(ByteBuffer::hasRemaining)
                        .orElse(null));
        return secured.with(new NewWindowsAttributes(
                null, null, wanted.dos(directory), secured.windows().control(), null));
    }

    private static Mutation creation(InodeId parent, Bytes name, boolean directory, NewAttributes attributes) {
        return new Mutation.Create(
                parent,
                name,
                directory ? FileType.DIRECTORY : FileType.FILE,
                attributes,
                Mutation.IfExists.FAIL,
                Bytes.EMPTY,
                Bytes.EMPTY,
                0);
    }
}
