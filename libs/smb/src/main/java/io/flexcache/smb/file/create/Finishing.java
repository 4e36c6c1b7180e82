package io.flexcache.smb.file.create;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.close.Closing;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.inode.ExtendedAttributes;
import io.flexcache.smb.file.lease.Leases;
import io.flexcache.smb.file.lock.Locks;
import io.flexcache.smb.file.name.Found;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.file.open.Target;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.loop.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The last steps of every create: entering the open, and granting what its client may cache. Only the server's loop may call it. */
public final class Finishing {
    private final Opens opens;
    private final OpenFiles files;
    private final Leases leases;
    private final Locks locks;
    private final Closing closing;

    public Finishing(Opens opens, OpenFiles files, Leases leases, Locks locks, Closing closing) {
        this.opens = opens;
        this.files = files;
        this.leases = leases;
        this.locks = locks;
        this.closing = closing;
    }

    /** Refuses a lease key that is another path's; no target stands for a file that is yet to be made. */
    void requireOwnKey(Attempt attempt, Found found, @Nullable Target target) {
        Wanted wanted = attempt.wanted();
        leases.requireOwnKey(wanted.wish(), target, found.place(), wanted.path().stream());
    }

    /** Puts an open that has its claim into the table. */
    void enter(Attempt attempt, Open open) {
        open.parentLeaseKey(attempt.wanted().wish().parentKey());
        opens.add(open, attempt.tree());
    }

    CompletableFuture<Void> setExtendedAttributes(Attempt attempt, Open open, Attributes inode) {
        Caller caller = open.opener().caller(open.terms(), AccessMask.WRITE_EA);
        return Steps.each(
                ExtendedAttributes.changes(inode, attempt.wanted().extendedAttributes()),
                change -> files.mutate(attempt.errand(), caller, change));
    }

    /**
     * Finishes once the file is prepared. It must run in the file's turn. If it fails, or finds that the file was deleted
     * meanwhile, the open is closed. A file that it has made stays, since another site may have written to it.
     */
    CompletableFuture<Attempt.Result> finish(
            Attempt attempt,
            Open open,
            Attempt.Action action,
            Attributes folder,
            Supplier<CompletableFuture<Void>> prepare) {
        Wanted wanted = attempt.wanted();
        if (action != Attempt.Action.OPENED) {
            open.reservedBytes(wanted.reservedBytes());
        }
        return Steps.attempt(prepare)
                .thenCompose(_ -> leases.grant(
                        open,
                        wanted.wish().at(open.target()),
                        () -> locks.isLocked(open.data()),
                        () -> files.view(attempt.errand(), open)))
                .<Attempt.Result>thenApply(view -> {
                    attempt.errand().requireWanted();
                    Status.FILE_CLOSED.raiseIf(open.isClosed());
                    if (view.data().links() == 0 || (view.isDoomed() && !attempt.isInSnapshot())) {
                        return new Attempt.Again(closing.close(open));
                    }
                    open.modes(wanted.options());
                    if (!view.base().isDirectory() && view.base().links() > 1) {
                        open.markLinked();
                    }
                    return new Attempt.Opened(open, action, view, Access.maximal(attempt, folder, view.base()));
                })
                .whenComplete((_, thrown) -> {
                    if (thrown != null) {
                        Futures.detach(closing.close(open));
                    }
                });
    }
}
