package io.flexcache.smb.file.rename;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.file.open.ShareMode;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import io.flexcache.volume.sharing.Sharing;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Keeps every site from having a file open while a rename replaces it. Only the server's loop may call it. */
final class Replacing {
    private final Sharing sharing;
    private final Opens opens;

    Replacing(Sharing sharing, Opens opens) {
        this.sharing = sharing;
        this.opens = opens;
    }

    /**
     * Takes the step under a claim that denies everything, in the name of the open that renames so that it does not stop
     * that. An open at another site refuses the claim, as Windows refuses to replace an open file.
     */
    <T> CompletableFuture<T> whileUnused(
            Errand errand, Open by, InodeId replaced, Supplier<CompletableFuture<T>> step) {

        Owner owner = by.opener().owner();
        var claim = new Claim.Open(owner, Claim.Open.DELETE, ShareMode.ALL, true);
        Supplier<CompletableFuture<?>> release = () -> errand.unattended().ask(() -> sharing.release(replaced, owner));
        var claimed = opens.released(replaced).thenCompose(_ -> errand.ask(() -> sharing.open(replaced, claim)));
        return Steps.meaning(claimed, Status.ACCESS_DENIED, Failure.SHARE_DENIED)
                .thenCompose(_ -> Steps.orUndo(Steps.attempt(step), release))
                .thenCompose(result -> Steps.quietly(release.get()).thenApply(_ -> result));
    }
}
