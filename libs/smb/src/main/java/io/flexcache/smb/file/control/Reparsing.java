package io.flexcache.smb.file.control;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.inode.ReparsePoints;
import io.flexcache.smb.file.name.Place;
import io.flexcache.smb.file.notify.Changes;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.file.open.Target;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Terms;
import io.flexcache.volume.change.Planner;
import java.util.concurrent.CompletableFuture;

/** Reads reparse points, and makes those that the volume has an inode for. Only the server's loop may call it. */
public final class Reparsing {
    private final Opens opens;
    private final OpenFiles files;
    private final Changes changes;

    public Reparsing(Opens opens, OpenFiles files, Changes changes) {
        this.opens = opens;
        this.files = files;
        this.changes = changes;
    }

    CompletableFuture<Control.Output> get(Control control) {
        return files.attributes(control.errand(), control.open().base()).thenApply(inode -> {
            Out point = ReparsePoints.encode(inode);
            Status.BUFFER_TOO_SMALL.raiseIf(control.mostBytes() < 8);
            return new Control.Output(
                    point.size() > control.mostBytes() ? Status.BUFFER_OVERFLOW : Status.SUCCESS, point);
        });
    }

    /**
     * A client makes an empty file or directory and then turns it into a link. An inode cannot change its type, so the
     * empty one is removed and the link takes its name; the open is then good only for closing.
     */
    CompletableFuture<Control.Output> set(Control control) {
        Open open = control.open();
        Errand errand = control.errand();
        open.require(AccessMask.WRITE_DATA | AccessMask.WRITE_ATTRIBUTES);
        ReparsePoints.Special special = ReparsePoints.decode(control.input());
        Status.INVALID_PARAMETER.raiseIf(
                open.target().isStream() || open.place().isRoot());
        Status.IO_REPARSE_DATA_INVALID.raiseIf(special.target().length() > Planner.MAX_TARGET_BYTES);
        Status.PRIVILEGE_NOT_HELD.raiseIf(
                (special.type() == FileType.BLOCK_DEVICE || special.type() == FileType.CHARACTER_DEVICE)
                        && open.opener().user().uid() != 0);
        return opens.inTurn(
                open.base(),
                () -> files.attributes(errand, open.base())
                        .thenCompose(empty -> replace(errand, open, empty, special)));
    }

    private CompletableFuture<Control.Output> replace(
            Errand errand, Open open, Attributes empty, ReparsePoints.Special special) {
        Status.IO_REPARSE_DATA_INVALID.raiseIf((empty.type() == FileType.FILE && empty.size() > 0)
                || !empty.windows().streams().isEmpty());
        Status.SHARING_VIOLATION.raiseIf(opens.onBase(open.base()).size() > 1);
        // Without the open's right to delete: only who may change the directory can be sure to fill the name again.
        Caller remover = open.opener().caller(open.naming().and(Terms.Rule.IF_CLOSED), 0);
        return files.remove(errand, open, remover).thenCompose(_ -> {
            changes.removed(open);
            Place place = open.place();
            var create = new Mutation.Create(
                    place.folder(),
                    place.name(),
                    special.type(),
                    NewAttributes.ofMode(empty.mode()),
                    Mutation.IfExists.FAIL,
                    Bytes.EMPTY,
                    special.target(),
                    special.device());
            return files.mutate(errand.unattended(), open.opener().caller(), create)
                    .thenApply(outcome -> {
                        changes.created(Open.passing(open.opener(), Target.of(outcome.subject()), place, Bytes.EMPTY));
                        return Control.Output.NONE;
                    });
        });
    }
}
