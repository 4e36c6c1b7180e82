package io.flexcache.nfs.v3;

import io.flexcache.nfs.export.Handles;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Permissions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** READDIR and READDIRPLUS. Cookies last as long as their names, so the cookie verifier is always zero. */
final class DirectoryPage {
    private static final int MIN_ENTRY_BYTES = 28;
    private static final int MIN_PLUS_ENTRY_BYTES = MIN_ENTRY_BYTES + Request.POST_OP_BYTES + Handles.BYTES;
    private static final int END_BYTES = 8;
    private static final int MAX_PAGE_BYTES = 256 << 10;

    private final Request request;
    private final boolean plus;

    DirectoryPage(Request request, boolean plus) {
        this.request = request;
        this.plus = plus;
    }

    CompletableFuture<?> read() {
        InodeId directory = request.readHandle();
        long cookie = request.in.int64();
        request.in.int64();
        if (plus) {
            request.in.int32(); // a hint at the size of the names alone
        }
        int room = (int) Math.min(request.in.uint32(), request.call.affordable(MAX_PAGE_BYTES));
        return request.volume
                .list(request.caller, directory, cookie, room / (plus ? MIN_PLUS_ENTRY_BYTES : MIN_ENTRY_BYTES))
                .thenAccept(listing -> write(listing, cookie, request.out.position() + room - END_BYTES));
    }

    private void write(Listing listing, long cookie, int limit) {
        Attributes directory = listing.directory();
        var entries = new ArrayList<>(List.of(
                new Entry(Bytes.of("."), directory.id(), FileType.DIRECTORY, 1),
                new Entry(Bytes.of(".."), directory.parent(), FileType.DIRECTORY, 2)));
        entries.removeIf(dots -> dots.cookie() <= cookie);
        entries.addAll(listing.entries());
        // Handles and attributes are only for those who could look the names up.
        boolean searchable = Permissions.allows(request.caller, directory, Ace.EXECUTE);
        XdrWriter out = request.writePostOp(directory).int64(0);
        int written = 0;
        for (Entry entry : entries) {
            int start = out.position();
            out.bool(true).int64(entry.inode().fileId()).bytes(entry.name()).int64(entry.cookie());
            if (plus) {
                Attributes known = searchable ? listing.known().get(entry.inode()) : null;
                request.writePostOp(known).bool(known != null);
                if (known != null) {
                    request.writeHandle(entry.inode());
                }
            }
            if (out.position() > limit) {
                Status.TOOSMALL.raiseIf(written == 0);
                out.rewind(start);
                break;
            }
            written++;
        }
        out.bool(false).bool(listing.last() && written == entries.size());
    }
}
