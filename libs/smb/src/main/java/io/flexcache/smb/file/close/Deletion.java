package io.flexcache.smb.file.close;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.inode.Dos;
import io.flexcache.smb.file.inode.View;
import io.flexcache.smb.file.lease.Conflicts;
import io.flexcache.smb.file.notify.Changes;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.file.open.Target;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.NewWindowsAttributes;
import io.flexcache.volume.Terms;
import io.flexcache.volume.loop.Futures;
import java.util.concurrent.CompletableFuture;

/** Dooms files, and removes them when nobody has them open (MS-FSA sections 2.1.5.5 and 2.1.5.15.3). Only the server's loop may call it. */
public final class Deletion {
    private final Opens opens;
    private final OpenFiles files;
    private final Conflicts conflicts;
    private final Changes changes;

    public Deletion(Opens opens, OpenFiles files, Conflicts conflicts, Changes changes) {
        this.opens = opens;
        this.files = files;
        this.conflicts = conflicts;
        this.changes = changes;
    }

    /** Sets or clears the disposition. */
    public CompletableFuture<Void> dispose(Errand errand, Open open, boolean delete, boolean evenIfReadOnly) {
        open.require(AccessMask.DELETE);
        return files.view(errand, open).thenCompose(view -> {
            if (!delete) {
                open.removesName(false);
                return view.data().windows().doomed() ? doom(errand, open, false) : Futures.done();
            }
            Status.CANNOT_DELETE.raiseIf(
                    open.data().equals(InodeId.ROOT) || (Dos.has(view.base(), Dos.READ_ONLY) && !evenIfReadOnly));
            Status.DIRECTORY_NOT_EMPTY.raiseIf(view.data().entries() > 0);
            return errand.await(conflicts
                            .breakHandles(opens.holding(open.target()), open)
                            .orElseGet(Futures::done))
                    .thenCompose(_ -> files.hasLostName(errand, open))
                    .thenCompose(isLost -> opens.inTurn(open.base(), () -> {
                        Status.FILE_CLOSED.raiseIf(open.isClosed());
                        Status.FILE_DELETED.raiseIf(isLost);
                        open.removesName(hasOtherNames(view.data()));
                        return open.removesName() ? Futures.done() : doom(errand, open, true);
                    }));
        });
    }

    /** Dooming is of the inode, and would keep its other names from being opened. */
    private static boolean hasOtherNames(Attributes inode) {
        return !inode.isDirectory() && inode.links() > 1;
    }

    private CompletableFuture<Void> doom(Errand errand, Open open, boolean doomed) {
        NewAttributes change = NewAttributes.NONE.with(new NewWindowsAttributes(null, null, null, null, doomed));
        return files.set(errand, open.caller(open.naming()), open.data(), change)
                .thenRun(() -> changes.doomed(open, doomed));
    }

    /** For an open that deletes on close, while it still has its claim. It says whether the name is gone. */
    CompletableFuture<Boolean> delete(Errand errand, Open open) {
        return files.attributes(errand, open.data())
                .thenCompose(inode -> files.hasLostName(errand, open)
                        .thenCompose(isLost -> isLost ? completedFuture(false) : delete(errand, open, inode)));
    }

    private CompletableFuture<Boolean> delete(Errand errand, Open open, Attributes inode) {
        if (hasOtherNames(inode)) {
            return remove(errand, open, open.caller(open.naming()));
        }
        CompletableFuture<Boolean> removed = opens.holding(open.target()).isEmpty()
                ? remove(errand, open, open.caller(open.naming().and(Terms.Rule.IF_CLOSED)))
                : completedFuture(false);
        return removed.thenCompose(gone -> gone || inode.windows().doomed()
                ? completedFuture(gone)
                : doom(errand, open, true).thenApply(_ -> false));
    }

    /**
     * Removes the stream and the file, as far as they are doomed and open at no site, and says whether either is gone. It
     * must run in the file's turn.
     *
     * @param by an open that is not in the table
     */
    public CompletableFuture<Boolean> settle(Errand errand, Open by, View view) {
        Open base = Open.passing(by.opener(), Target.of(view.base()), by.place(), Bytes.EMPTY);
        return settle(errand, by.target().isStream() ? base : by, view.base())
                .thenCompose(gone ->
                        gone || !by.target().isStream() ? completedFuture(gone) : settle(errand, by, view.data()));
    }

    private CompletableFuture<Boolean> settle(Errand errand, Open by, Attributes inode) {
        if (!inode.windows().doomed()
                || inode.id().isInSnapshot()
                || !opens.holding(by.target()).isEmpty()) {
            return completedFuture(false);
        }
        // Another site may have kept it since its attributes were read.
        return remove(
                errand,
                by,
                by.opener().caller(by.naming().and(Terms.Rule.IF_CLOSED).and(Terms.Rule.IF_DOOMED), 0));
    }

    private CompletableFuture<Boolean> remove(Errand errand, Open open, Caller caller) {
        return Steps.unless(files.remove(errand, open, caller), Failure.IN_USE).thenApply(outcome -> {
            outcome.ifPresent(_ -> changes.removed(open));
            return outcome.isPresent();
        });
    }
}
