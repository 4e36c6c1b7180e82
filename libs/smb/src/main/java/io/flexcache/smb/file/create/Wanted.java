package io.flexcache.smb.file.create;

import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.inode.Dos;
import io.flexcache.smb.file.inode.ExtendedAttributes;
import io.flexcache.smb.file.lease.Caching;
import io.flexcache.smb.file.lease.Wish;
import io.flexcache.smb.file.name.PathName;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.ShareMode;
import io.flexcache.smb.security.AccessMask;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * A create request that makes sense (MS-SMB2 section 2.2.13, MS-FSA section 2.1.5.1).
 *
 * @param access without generic rights
 */
record Wanted(
        PathName path,
        int access,
        int attributes,
        int shared,
        Disposition disposition,
        int options,
        Wish wish,
        Contexts contexts) {
    private static final int DIRECTORY = 0x1;
    private static final int NOT_DIRECTORY = 0x40;
    private static final int REPARSE_POINT_ITSELF = 0x200000;

    /** A tree connection, an open by id, and a filter's reservation. */
    private static final int UNSUPPORTED_OPTIONS = 0x102080;

    private static final int UNKNOWN_OPTIONS = 0xFF000000;
    private static final int UNKNOWN_ACCESS = 0x0CE0FE00;
    private static final int UNKNOWN_ATTRIBUTES = 0xFF800048;
    private static final int HIGHEST_IMPERSONATION = 3;

    static Wanted decode(Request request, Contexts contexts) {
        ByteBuffer message = request.message();
        Status.BAD_IMPERSONATION_LEVEL.raiseIf(In.length(message, 68) > HIGHEST_IMPERSONATION);
        Disposition disposition = Disposition.of(message.getInt(100));
        int options = message.getInt(104);
        Status.INVALID_PARAMETER.raiseIf((options & UNKNOWN_OPTIONS) != 0 || In.length(message, 96) > ShareMode.ALL);

        Status.NOT_SUPPORTED.raiseIf((options & UNSUPPORTED_OPTIONS) != 0);
        int access = message.getInt(88);
        Status.ACCESS_DENIED.raiseIf(access == 0 || (access & UNKNOWN_ACCESS) != 0);
        int level = In.uint8(message, 67);
        Wish wish = contexts.get(Contexts.LEASE)
                .filter(_ -> level == Caching.LEASE_LEVEL)
                .map(lease -> Wish.ofLease(request.tree(), lease))
                .orElseGet(() -> Wish.ofOplock(level));
        var wanted = new Wanted(
                pathOf(request),
                AccessMask.expand(access),
                message.getInt(92),
                message.getInt(96),
                disposition,
                options,
                wish,
                contexts);
        wanted.check();
        return wanted;
    }

    static PathName pathOf(Request request) {
        ByteBuffer message = request.message();
        String text = In.text(message, In.uint16(message, 108), In.uint16(message, 110));
        Status.INVALID_PARAMETER.raiseIf(text.startsWith("\\"));
        return PathName.parse(text);
    }

    private void check() {
        Status.INVALID_PARAMETER.raiseIf((attributes & UNKNOWN_ATTRIBUTES) != 0 || reservedBytes() < 0);
        // A damaged list is refused before anything is made or emptied.
        contexts.get(Contexts.EXTENDED_ATTRIBUTES).ifPresent(ExtendedAttributes::decode);
        if ((options & DIRECTORY) != 0) {
            Status.NOT_A_DIRECTORY.raiseIf(path.kind() == PathName.Kind.DATA);
            Status.INVALID_PARAMETER.raiseIf(refusesDirectory() || disposition.overwrites());
        }
        Status.OBJECT_NAME_INVALID.raiseIf((options & NOT_DIRECTORY) != 0 && path.kind() == PathName.Kind.DIRECTORY);
        Status.ACCESS_DENIED.raiseIf(
                deletesOnClose() && (access & (AccessMask.DELETE | AccessMask.MAXIMUM_ALLOWED)) == 0);
    }

    boolean needsDirectory() {
        return (options & DIRECTORY) != 0 || path.kind() == PathName.Kind.DIRECTORY;
    }

    boolean refusesDirectory() {
        return (options & NOT_DIRECTORY) != 0 || path.kind() == PathName.Kind.DATA;
    }

    boolean deletesOnClose() {
        return (options & Open.DELETE_ON_CLOSE) != 0;
    }

    /** A client that deletes or renames a link without knowing that it is one must not reach what it leads to. */
    boolean meansLinkItself() {
        boolean onlyUnlinks = (access & AccessMask.DELETE) != 0 && (access & (ShareMode.READS | ShareMode.WRITES)) == 0;
        return !path.hasStream() && ((options & REPARSE_POINT_ITSELF) != 0 || deletesOnClose() || onlyUnlinks);
    }

    long reservedBytes() {
        return contexts.get(Contexts.ALLOCATION).map(size -> size.getLong(0)).orElse(0L);
    }

    List<ExtendedAttributes.Pair> extendedAttributes() {
        return contexts.get(Contexts.EXTENDED_ATTRIBUTES)
                .map(ExtendedAttributes::decode)
                .orElse(List.of());
    }

    /** The DOS attributes of a new or overwritten file. */
    int dos(boolean directory) {
        return (attributes & Dos.SETTABLE & ~Dos.NOT_INDEXED) | (directory ? 0 : Dos.ARCHIVE);
    }
}
