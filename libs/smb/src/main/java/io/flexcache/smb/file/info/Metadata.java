package io.flexcache.smb.file.info;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.field.FileTimes;
import io.flexcache.smb.file.inode.Dos;
import io.flexcache.smb.file.inode.ExtendedAttributes;
import io.flexcache.smb.file.notify.Changes;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.smb.security.Descriptors;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.NewWindowsAttributes;
import io.flexcache.volume.Terms;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.windows.Notice;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Sets a file's times, attributes, size and security descriptor (MS-FSA sections 2.1.5.15 and 2.1.5.17). Only the server's loop may call it. */
public final class Metadata {
    /** As a time: the open's own changes are to move it again, after -1 or a time has made them leave it be. */
    private static final long THAW = -2;

    private final OpenFiles files;
    private final Descriptors descriptors;
    private final Changes changes;

    public Metadata(OpenFiles files, Descriptors descriptors, Changes changes) {
        this.files = files;
        this.descriptors = descriptors;
        this.changes = changes;
    }

    CompletableFuture<Void> setBasic(Errand errand, Open open, ByteBuffer info) {
        open.require(AccessMask.WRITE_ATTRIBUTES);
        Instant created = time(info.getLong(0));
        Instant accessed = time(info.getLong(8));
        Instant modified = time(info.getLong(16));
        Instant changed = time(info.getLong(24));
        int attributes = info.getInt(32);
        boolean directory = open.target().isDirectory();
        Status.INVALID_PARAMETER.raiseIf(
                (attributes & (directory ? Dos.TEMPORARY : open.target().isStream() ? 0 : Dos.DIRECTORY)) != 0);
        if (info.getLong(16) != 0) {
            open.keepsWriteTime(info.getLong(16) != THAW);
        }
        if (info.getLong(24) != 0) {
            open.keepsChangeTime(info.getLong(24) != THAW);
        }
        return files.attributes(errand, open.base()).thenCompose(inode -> {
            int dos = attributes == 0 ? inode.dos() : (inode.dos() & ~Dos.SETTABLE) | (attributes & Dos.SETTABLE);
            int aspects = (dos != inode.dos() ? Notice.ATTRIBUTES : 0)
                    | (differs(created, inode.created()) ? Notice.CREATION : 0)
                    | (differs(accessed, inode.accessed()) ? Notice.LAST_ACCESS : 0)
                    | (differs(modified, inode.modified()) ? Notice.LAST_WRITE : 0);
            Instant shown = requireNonNullElse(inode.windows().changed(), inode.changed());
            if (aspects == 0 && !differs(changed, shown)) {
                return Futures.done();
            }
            var windows = new NewWindowsAttributes(
                    created,
                    changed == null && open.keepsChangeTime() ? shown : changed,
                    dos == inode.dos() ? null : dos,
                    null,
                    null);
            // Times are as stable as the writes that move them.
            boolean stable = dos != inode.dos() || open.writesThrough();
            return files.set(
                            errand,
                            stable ? open.caller() : open.caller(open.terms().and(Terms.Rule.UNSTABLE)),
                            open.base(),
                            new NewAttributes(null, null, null, null, at(accessed), at(modified), null).with(windows))
                    .thenRun(() -> changes.modified(open, aspects));
        });
    }

    private static @Nullable Instant time(long ticks) {
        Status.INVALID_PARAMETER.raiseIf(ticks < THAW);
        return ticks > 0 ? FileTimes.toInstant(ticks) : null;
    }

    private static boolean differs(@Nullable Instant wanted, Instant stored) {
        return wanted != null && FileTimes.of(wanted) != FileTimes.of(stored);
    }

    private static NewAttributes.@Nullable Time at(@Nullable Instant time) {
        return time == null ? null : new NewAttributes.Time.At(time);
    }

    CompletableFuture<Void> setSize(Errand errand, Open open, long size) {
        return sized(errand, open, size).thenCompose(file -> {
            if (size != file.size()) {
                return resize(errand, open, size);
            }
            // Clients often end a copy so, and it would cost a sync.
            changes.reserved(open);
            return Futures.done();
        });
    }

    /** Less than the file's size cuts it short. More is only shown: no room is kept. */
    CompletableFuture<Void> setAllocation(Errand errand, Open open, long size) {
        return sized(errand, open, size).thenCompose(file -> {
            open.reservedBytes(size);
            if (size < file.size()) {
                return resize(errand, open, size);
            }
            changes.reserved(open);
            return Futures.done();
        });
    }

    /** Every byte up to the size is valid already. */
    CompletableFuture<Void> setValidLength(Errand errand, Open open, long length) {
        return sized(errand, open, length).thenAccept(file -> Status.INVALID_PARAMETER.raiseIf(length != file.size()));
    }

    private CompletableFuture<Attributes> sized(Errand errand, Open open, long size) {
        open.require(AccessMask.WRITE_DATA);
        Status.INVALID_PARAMETER.raiseIf(open.target().type() != FileType.FILE || size < 0);
        return files.attributes(errand, open.data());
    }

    private CompletableFuture<Void> resize(Errand errand, Open open, long size) {
        return files.set(errand, open.caller(), open.data(), NewAttributes.ofSize(size))
                .thenAccept(outcome -> {
                    if (size
                            < outcome.before()
                                    .getOrDefault(open.data(), outcome.subject())
                                    .size()) {
                        open.reservedBytes(0);
                    }
                    changes.written(open, outcome);
                });
    }

    CompletableFuture<Void> setExtendedAttributes(Errand errand, Open open, ByteBuffer list) {
        open.require(AccessMask.WRITE_EA);
        Status.INVALID_PARAMETER.raiseIf(open.target().isStream());
        List<ExtendedAttributes.Pair> pairs = ExtendedAttributes.decode(list);
        return files.attributes(errand, open.base())
                .thenCompose(inode -> Steps.each(
                        ExtendedAttributes.changes(inode, pairs),
                        change -> Steps.unless(files.mutate(errand, open.caller(), change), Failure.NO_SUCH_XATTR)
                                .thenRun(() -> changes.modified(open, Notice.XATTRS | Notice.ATTRIBUTES))));
    }

    CompletableFuture<Void> setDescriptor(Errand errand, Open open, int parts, ByteBuffer descriptor) {
        Map.of(
                        Descriptors.OWNER | Descriptors.GROUP,
                        AccessMask.WRITE_OWNER,
                        Descriptors.DACL,
                        AccessMask.WRITE_DAC,
                        Descriptors.SACL,
                        AccessMask.SYSTEM_SECURITY)
                .forEach((part, right) -> {
                    if ((parts & part) != 0) {
                        open.require(right);
                    }
                });
        return files.attributes(errand, open.base())
                .thenCompose(inode -> files.set(
                        errand, open.caller(), open.base(), descriptors.write(open.caller(), inode, parts, descriptor)))
                .thenRun(() -> changes.modified(open, Notice.SECURITY));
    }
}
