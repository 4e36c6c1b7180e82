package io.flexcache.smb.file.create;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.call.Tree;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.inode.View;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.Opener;
import io.flexcache.volume.loop.Futures;
import java.util.concurrent.CompletableFuture;

/** A create on its way. */
record Attempt(Tree tree, Errand errand, Opener opener, Wanted wanted) {
    /** How one try has ended, unless it was refused. */
    sealed interface Result {}

    /** @param maximalAccess what the user could have had */
    record Opened(Open open, Action action, View view, int maximalAccess) implements Result {}

    /** Something was in the way, and may not be once the future completes. */
    record Again(CompletableFuture<Void> after) implements Result {
        static CompletableFuture<Result> now() {
            return completedFuture(new Again(Futures.done()));
        }
    }

    /** The CreateAction of MS-SMB2 section 2.2.14. */
    enum Action {
        SUPERSEDED(0),
        OPENED(1),
        CREATED(2),
        OVERWRITTEN(3);

        final int code;

        Action(int code) {
            this.code = code;
        }
    }

    boolean isInSnapshot() {
        return wanted.contexts().has(Contexts.TIME_WARP);
    }

    boolean isReadOnly() {
        return tree.isReadOnly() || isInSnapshot();
    }

    void requireWritable() {
        Status.MEDIA_WRITE_PROTECTED.raiseIf(isInSnapshot());
        Status.ACCESS_DENIED.raiseIf(tree.isReadOnly());
    }
}
