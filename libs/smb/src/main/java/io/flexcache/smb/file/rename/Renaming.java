package io.flexcache.smb.file.rename;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.lease.Conflicts;
import io.flexcache.smb.file.name.PathName;
import io.flexcache.smb.file.name.Place;
import io.flexcache.smb.file.notify.Changes;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.file.open.ShareMode;
import io.flexcache.smb.file.open.Target;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.Terms;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Sharing;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Renames files and directories (MS-FSA section 2.1.5.15.12). Only the server's loop may call it. */
public final class Renaming {
    /** How Windows opens the directory that gets the name. */
    private static final ShareMode ADDING = new ShareMode(AccessMask.WRITE_DATA, Claim.Open.READ | Claim.Open.WRITE);

    private final Opens opens;
    private final OpenFiles files;
    private final Conflicts conflicts;
    private final Changes changes;
    private final Clearing clearing;
    private final Replacing replacing;
    private final StreamRenaming streams;

    public Renaming(Sharing sharing, Opens opens, OpenFiles files, Conflicts conflicts, Changes changes) {
        this.opens = opens;
        this.files = files;
        this.conflicts = conflicts;
        this.changes = changes;
        clearing = new Clearing(opens, files, conflicts);
        replacing = new Replacing(sharing, opens);
        streams = new StreamRenaming(opens, files, changes);
    }

    public CompletableFuture<Void> rename(Errand errand, Open open, String name, boolean replace) {
        open.require(AccessMask.DELETE);
        PathName path = PathName.parse(name);
        if (name.startsWith(":")) {
            return streams.rename(errand, open, path.stream(), replace);
        }
        Status.SHARING_VIOLATION.raiseIf(path.hasStream());
        Status.INVALID_PARAMETER.raiseIf(open.target().isStream());
        Status.ACCESS_DENIED.raiseIf(open.place().isRoot());
        // The breaks go out while the new name is looked up.
        conflicts.breakHandles(opens.holding(open.target()), open).ifPresent(Futures::detach);
        return files.attributes(errand, open.base()).thenCompose(inode -> {
            Status.DELETE_PENDING.raiseIf(inode.windows().doomed() || open.removesName());
            return clearing.run(errand, open, path.names(), replace, new Move(errand, open));
        });
    }

    private final class Move implements Clearing.Naming {
        private final Errand errand;
        private final Open open;

        Move(Errand errand, Open open) {
            this.errand = errand;
            this.open = open;
        }

        /** A change of case finds the file itself. */
        private @Nullable Attributes replaced(Clearing.Destination to) {
            return to.found().place().isSameEntry(open.place())
                    ? null
                    : to.found().inode();
        }

        @Override
        public Optional<CompletableFuture<Void>> obstacle(Clearing.Destination to) {
            List<Open> ofFile = opens.onBase(open.base());
            List<Open> ofStreams =
                    ofFile.stream().filter(other -> other.target().isStream()).toList();
            List<Open> ofFolder = opens.excluding(Target.of(to.found().folder()), ADDING);
            return clearing.of(ofFolder, open, Status.SHARING_VIOLATION)
                    .or(() -> conflicts.breakHandles(ofFile, open))
                    .or(() -> clearing.of(opens.beneath(open.base()), open, Status.ACCESS_DENIED))
                    .or(() -> clearing.of(ofStreams, open, Status.ACCESS_DENIED))
                    .or(() -> clearing.ofReplaced(open, replaced(to)));
        }

        @Override
        public CompletableFuture<Void> give(Clearing.Destination to) {
            int deeper = to.place().names().size() - open.place().names().size();
            opens.requireRoomFor(opens.onBase(open.base()).size() * deeper);
            Attributes replaced = replaced(to);
            if (replaced == null) {
                return rename(to.place(), open.naming().and(Terms.Rule.KEEPS_TARGET))
                        .thenRun(() -> moved(to.place()));
            }
            return replacing
                    .whileUnused(errand, open, replaced.id(), () -> rename(to.place(), open.naming()))
                    .thenRun(() -> {
                        changes.unlinked(open, to.found().place(), replaced.id());
                        moved(to.place());
                    });
        }

        private CompletableFuture<Outcome> rename(Place to, Terms terms) {
            return files.byName(errand, open, () -> {
                Place from = open.place();
                var rename = new Mutation.Rename(from.folder(), from.name(), to.folder(), to.name());
                return files.mutate(errand, open.caller(terms), rename);
            });
        }

        private void moved(Place to) {
            Place from = open.place();
            for (Open other : opens.onBase(open.base())) {
                if (other.place().isSameEntry(from)) {
                    opens.move(other, to);
                }
            }
            opens.move(open, to);
            if (!from.isSameEntry(to)) {
                changes.moved(open, from, to);
            }
        }
    }
}
