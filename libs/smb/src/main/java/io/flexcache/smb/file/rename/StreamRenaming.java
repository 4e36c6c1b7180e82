package io.flexcache.smb.file.rename;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.notify.Changes;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.CaseFolding;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.Terms;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Renames a stream within its file (MS-FSA section 2.1.5.15.12.1). Only the server's loop may call it. */
final class StreamRenaming {
    private final Opens opens;
    private final OpenFiles files;
    private final Changes changes;

    StreamRenaming(Opens opens, OpenFiles files, Changes changes) {
        this.opens = opens;
        this.files = files;
        this.changes = changes;
    }

    /** The file's own data is not an inode apart from it, so it can neither take a name nor be replaced. */
    CompletableFuture<Void> rename(Errand errand, Open open, Bytes to, boolean replace) {
        Status.OBJECT_NAME_COLLISION.raiseIf(to.length() == 0 && open.target().isStream() && !replace);
        Status.NOT_SUPPORTED.raiseIf(!open.target().isStream() || to.length() == 0);
        Caller caller = open.caller(replace ? open.naming() : open.naming().and(Terms.Rule.KEEPS_TARGET));
        Supplier<CompletableFuture<Outcome>> rename =
                () -> files.mutate(errand, caller, new Mutation.Rename(open.base(), open.stream(), open.base(), to));
        return opens.inTurn(open.base(), () -> {
            Status.INVALID_PARAMETER.raiseIf(replace && isOpenByAnother(open, to));
            return files.byName(errand, open, rename).thenRun(() -> renamed(open, to));
        });
    }

    private boolean isOpenByAnother(Open open, Bytes name) {
        Bytes folded = CaseFolding.fold(name);
        return opens.onBase(open.base()).stream()
                .anyMatch(other -> !other.data().equals(open.data())
                        && CaseFolding.fold(other.stream()).equals(folded));
    }

    private void renamed(Open open, Bytes to) {
        Bytes from = open.stream();
        opens.holding(open.target()).forEach(other -> other.stream(to));
        changes.streamRenamed(open, from);
    }
}
