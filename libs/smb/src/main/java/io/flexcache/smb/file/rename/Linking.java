package io.flexcache.smb.file.rename;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.lease.Conflicts;
import io.flexcache.smb.file.name.PathName;
import io.flexcache.smb.file.name.Place;
import io.flexcache.smb.file.notify.Changes;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Terms;
import io.flexcache.volume.loop.Futures;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Makes hard links (MS-FSA section 2.1.5.15.7). Only the server's loop may call it. */
public final class Linking {
    private final Opens opens;
    private final OpenFiles files;
    private final Changes changes;
    private final Clearing clearing;

    public Linking(Opens opens, OpenFiles files, Conflicts conflicts, Changes changes) {
        this.opens = opens;
        this.files = files;
        this.changes = changes;
        clearing = new Clearing(opens, files, conflicts);
    }

    public CompletableFuture<Void> link(Errand errand, Open open, String name, boolean replace) {
        PathName path = PathName.parse(name);
        Status.ACCESS_DENIED.raiseIf(open.isReadOnly());
        Status.FILE_IS_A_DIRECTORY.raiseIf(open.target().type() == FileType.DIRECTORY);
        Status.INVALID_PARAMETER.raiseIf(open.target().isStream() || path.hasStream());
        Status.NOT_SAME_DEVICE.raiseIf(open.base().isInSnapshot());
        return files.attributes(errand, open.base()).thenCompose(inode -> {
            Status.ACCESS_DENIED.raiseIf(inode.windows().doomed());
            return clearing.run(errand, open, path.names(), replace, new Link(errand, open));
        });
    }

    private final class Link implements Clearing.Naming {
        private final Errand errand;
        private final Open open;

        Link(Errand errand, Open open) {
            this.errand = errand;
            this.open = open;
        }

        private boolean isThere(Clearing.Destination to) {
            Attributes inode = to.found().inode();
            return inode != null && inode.id().equals(open.base());
        }

        @Override
        public Optional<CompletableFuture<Void>> obstacle(Clearing.Destination to) {
            return isThere(to)
                    ? Optional.empty()
                    : clearing.ofReplaced(open, to.found().inode());
        }

        @Override
        public CompletableFuture<Void> give(Clearing.Destination to) {
            if (isThere(to)) {
                return Futures.done();
            }
            Attributes replaced = to.found().inode();
            Place place = to.place();
            var link = new Mutation.Link(open.base(), place.folder(), place.name());
            return (replaced == null ? Futures.done() : remove(to.found().place(), replaced.id()))
                    .thenCompose(_ -> files.mutate(errand, open.caller(), link))
                    .thenRun(() -> {
                        opens.onBase(open.base()).forEach(Open::markLinked);
                        changes.added(open, place);
                    });
        }

        private CompletableFuture<Void> remove(Place place, InodeId inode) {
            Caller caller = open.opener().caller(open.terms().about(inode).and(Terms.Rule.IF_CLOSED), 0);
            var removal = files.mutate(errand, caller, new Mutation.Remove(place.folder(), place.name(), false));
            return Steps.meaning(removal, Status.ACCESS_DENIED, Failure.IN_USE)
                    .thenRun(() -> changes.unlinked(open, place, inode));
        }
    }
}
