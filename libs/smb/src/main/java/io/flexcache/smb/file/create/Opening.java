package io.flexcache.smb.file.create;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.inode.Dos;
import io.flexcache.smb.file.inode.View;
import io.flexcache.smb.file.lease.Conflicts;
import io.flexcache.smb.file.name.Found;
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
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Terms;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Sharing;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Opens what is there, and empties it if that is asked for (MS-FSA section 2.1.5.1.2). Only the server's loop may call it. */
public final class Opening {
    private final Sharing sharing;
    private final Opens opens;
    private final OpenFiles files;
    private final Conflicts conflicts;
    private final Changes changes;
    private final Finishing finishing;

    public Opening(
            Sharing sharing, Opens opens, OpenFiles files, Conflicts conflicts, Changes changes, Finishing finishing) {
        this.sharing = sharing;
        this.opens = opens;
        this.files = files;
        this.conflicts = conflicts;
        this.changes = changes;
        this.finishing = finishing;
    }

    /** @param stream as it is stored */
    CompletableFuture<Attempt.Result> open(Attempt attempt, Found found, View view, Target target, Bytes stream) {
        Wanted wanted = attempt.wanted();
        Status.OBJECT_NAME_COLLISION.raiseIf(wanted.disposition() == Disposition.CREATE);
        checkType(wanted, target);
        finishing.requireOwnKey(attempt, found, target);
        var open = new Open(
                attempt.opener(),
                target,
                Access.toExisting(attempt, found.folder(), view.base()),
                found.place(),
                stream);
        return opens.inTurn(target.base(), () -> {
            opens.requireRoomAt(target.base());
            Status.DELETE_PENDING.raiseIf(opens.onBase(target.base()).stream()
                    .anyMatch(other -> other.removesName() && other.place().isSameEntry(found.place())));
            return breakFor(wanted, open)
                    .<CompletableFuture<Attempt.Result>>map(over -> completedFuture(new Attempt.Again(over)))
                    .orElseGet(() -> enter(attempt, found, view, open));
        });
    }

    private static void checkType(Wanted wanted, Target target) {
        if (target.type() == FileType.FILE || target.type() == FileType.DIRECTORY) {
            Status.FILE_IS_A_DIRECTORY.raiseIf(target.isDirectory() && wanted.refusesDirectory());
            Status.INVALID_PARAMETER.raiseIf(
                    target.isDirectory() && wanted.disposition().overwrites());
        } else {
            boolean forData = (wanted.access() & (AccessMask.READ_DATA | ShareMode.WRITES)) != 0;
            Status.IO_REPARSE_TAG_NOT_HANDLED.raiseIf(
                    wanted.disposition().overwrites() || (forData && !wanted.meansLinkItself()));
        }
        Status.NOT_A_DIRECTORY.raiseIf(!target.isDirectory() && wanted.needsDirectory());
    }

    /** An overwrite writes, whatever it asks for. */
    private static ShareMode effective(Wanted wanted, Open open) {
        return wanted.disposition().overwrites() ? open.mode().and(AccessMask.WRITE_DATA) : open.mode();
    }

    private Optional<CompletableFuture<Void>> breakFor(Wanted wanted, Open open) {
        boolean overwrites = wanted.disposition().overwrites();
        List<Open> inTheWay = new ArrayList<>(opens.excluding(open.target(), effective(wanted, open)));
        if (overwrites && !open.target().isStream()) {
            opens.onBase(open.base()).stream()
                    .filter(other -> other.target().isStream() && (other.mode().denies() & Claim.Open.DELETE) != 0)
                    .forEach(inTheWay::add);
        }
        if (!inTheWay.isEmpty()) {
            return Optional.of(conflicts
                    .breakHandles(inTheWay, wanted.wish().key(), overwrites)
                    .orElseThrow(() -> new Refusal(Status.SHARING_VIOLATION)));
        }
        return conflicts.opening(open.data(), open.mode(), wanted.wish(), overwrites, wanted.deletesOnClose());
    }

    private CompletableFuture<Attempt.Result> enter(Attempt attempt, Found found, View view, Open open) {
        Disposition disposition = attempt.wanted().disposition();
        return claim(attempt.errand(), open, effective(attempt.wanted(), open)).thenCompose(_ -> {
            finishing.enter(attempt, open);
            if (!disposition.overwrites()) {
                return finishing.finish(attempt, open, Attempt.Action.OPENED, found.folder(), Futures::done);
            }
            return finishing.finish(
                    attempt,
                    open,
                    disposition == Disposition.SUPERSEDE ? Attempt.Action.SUPERSEDED : Attempt.Action.OVERWRITTEN,
                    found.folder(),
                    () -> Steps.orUndo(
                                    Steps.attempt(() -> overwrite(attempt, open, view)),
                                    () -> giveUpWriting(attempt, open))
                            .thenCompose(_ -> giveUpWriting(attempt, open)));
        });
    }

    private CompletableFuture<Void> claim(Errand errand, Open open, ShareMode mode) {
        return mode.claim(open.opener().owner(), open.target().type() == FileType.DIRECTORY)
                .filter(_ -> !open.data().isInSnapshot())
                .map(claim -> errand.ask(() -> sharing.open(open.data(), claim)))
                .orElseGet(Futures::done);
    }

    /** For an open that could write only to empty the file. */
    private CompletableFuture<Void> giveUpWriting(Attempt attempt, Open open) {
        Errand errand = attempt.errand().unattended();
        if (open.isClosed() || open.mode().uses() == 0) {
            return errand.ask(() -> sharing.release(open.data(), open.opener().owner()));
        }
        return open.mode().may(ShareMode.WRITES) ? Futures.done() : claim(errand, open, open.mode());
    }

    /** The file keeps its creation time and its security descriptor, and loses its streams and extended attributes. */
    private CompletableFuture<Void> overwrite(Attempt attempt, Open open, View view) {
        Errand errand = attempt.errand();
        Caller caller = open.opener()
                .caller(open.terms(), AccessMask.WRITE_DATA | AccessMask.WRITE_ATTRIBUTES | AccessMask.WRITE_EA);
        Attributes data = view.data();
        NewAttributes empty = open.target().isStream()
                ? NewAttributes.ofSize(0)
                : NewAttributes.ofSize(0).with(Dos.only(attempt.wanted().dos(false)));
        return files.set(errand, caller, data.id(), empty).thenCompose(outcome -> {
            changes.overwritten(open);
            return open.target().isStream() ? Futures.done() : strip(attempt, open, caller, outcome.subject());
        });
    }

    private CompletableFuture<Void> strip(Attempt attempt, Open open, Caller caller, Attributes file) {
        Caller ofStreams = caller.on(open.terms().and(Terms.Rule.STREAMS), AccessMask.WRITE_DATA);
        BiFunction<Caller, Mutation, CompletableFuture<?>> drop = (by, removal) ->
                Steps.unless(files.mutate(attempt.errand(), by, removal), Failure.NO_SUCH_NAME, Failure.NO_SUCH_XATTR);
        Function<Bytes, CompletableFuture<?>> dropStream =
                name -> drop.apply(ofStreams, new Mutation.Remove(file.id(), name, null));
        Function<Bytes, CompletableFuture<?>> dropXattr =
                name -> drop.apply(caller, new Mutation.SetXattr(file.id(), name, null, Mutation.IfExists.USE));
        Attributes bare = file.edit().xattrs(Map.of()).build();
        return Steps.each(file.windows().streams().keySet(), dropStream)
                .thenCompose(_ -> Steps.each(file.xattrs().keySet(), dropXattr))
                .thenCompose(_ -> finishing.setExtendedAttributes(attempt, open, bare));
    }
}
