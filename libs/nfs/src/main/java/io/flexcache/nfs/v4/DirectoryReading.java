package io.flexcache.nfs.v4;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Permissions;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** READDIR. Cookies last as long as their names, so the cookie verifier is always zero. */
final class DirectoryReading {
    /** What a directory's entry tells without its inode. */
    private static final Set<Attribute> IN_ENTRY =
            EnumSet.of(Attribute.TYPE, Attribute.RDATTR_ERROR, Attribute.FILEID, Attribute.MOUNTED_ON_FILEID);

    private static final int MIN_ENTRY_BYTES = 28;
    private static final int END_BYTES = 8;
    private static final int MAX_PAGE_BYTES = 256 << 10;

    private final Compound compound;
    private final Set<Attribute> wanted;
    private final int limit;

    private DirectoryReading(Compound compound, Set<Attribute> wanted, int room) {
        this.compound = compound;
        this.wanted = wanted;
        this.limit = compound.out.position() + room - END_BYTES;
    }

    static CompletableFuture<?> read(Compound compound) {
        long cookie = compound.in.int64();
        compound.in.int64();
        compound.in.int32(); // a hint at the size of the names alone
        int room = (int)
                Math.min(compound.in.uint32(), Math.min(compound.room(), compound.call.affordable(MAX_PAGE_BYTES)));
        Set<Attribute> wanted =
                Attribute.decode(compound.in, compound.minorVersion).known();
        InodeId directory = compound.current();
        Status.BAD_COOKIE.raiseIf(cookie == 1 || cookie == 2);
        Status.TOOSMALL.raiseIf(room < Long.BYTES + END_BYTES);
        var reading = new DirectoryReading(compound, wanted, room);
        int most = room / (MIN_ENTRY_BYTES + wanted.size() * Long.BYTES);
        return AttributeWriter.prepare(compound, wanted)
                .thenCompose(writer -> compound.namespace
                        .list(compound.caller(), directory, cookie, most)
                        .thenCompose(listing -> reading.complete(listing, writer)));
    }

    private CompletableFuture<Void> complete(Listing listing, AttributeWriter writer) {
        List<CompletableFuture<Attributes>> inodes = listing.entries().stream()
                .map(entry -> attributes(listing, entry))
                .toList();
        return CompletableFuture.allOf(inodes.toArray(CompletableFuture<?>[]::new))
                .exceptionally(_ -> null)
                .thenRun(() -> write(listing, inodes, writer));
    }

    private CompletableFuture<Attributes> attributes(Listing listing, Entry entry) {
        if (IN_ENTRY.containsAll(wanted)) {
            return completedFuture(Namespace.sketch(entry.inode(), entry.type()));
        }
        if (!Permissions.allows(compound.caller(), listing.directory(), Ace.EXECUTE)) {
            return failedFuture(new NfsException(Status.ACCESS));
        }
        Attributes known = listing.known().get(entry.inode());
        if (known != null) {
            return completedFuture(known);
        }
        // A client that asks for handles is filling its cache, and looks up what it turns out to need. Waiting here
        // would let a plain "ls" recall every file that another site is writing.
        boolean speculative = wanted.contains(Attribute.FILEHANDLE) && wanted.contains(Attribute.RDATTR_ERROR);
        return speculative && !Namespace.isPseudo(listing.directory().id())
                ? failedFuture(new NfsException(Status.DELAY))
                : compound.namespace.attributes(entry.inode());
    }

    private void write(Listing listing, List<CompletableFuture<Attributes>> inodes, AttributeWriter writer) {
        XdrWriter out = compound.out.int64(0);
        var inEntry = EnumSet.copyOf(IN_ENTRY);
        inEntry.retainAll(wanted);
        int written = 0;
        for (Entry entry : listing.entries()) {
            int start = out.position();
            out.bool(true).int64(entry.cookie()).bytes(entry.name());
            CompletableFuture<Attributes> inode = inodes.get(written);
            if (inode.isCompletedExceptionally()) {
                Status error = Status.of(inode.exceptionNow());
                // An entry that was removed meanwhile will be gone when the client asks again.
                (error == Status.STALE ? Status.DELAY : error).raiseIf(!wanted.contains(Attribute.RDATTR_ERROR));
                writer.write(Namespace.sketch(entry.inode(), entry.type()), inEntry, error);
            } else {
                writer.write(inode.resultNow());
            }
            if (out.position() > limit) {
                Status.TOOSMALL.raiseIf(written == 0);
                out.rewind(start);
                break;
            }
            written++;
        }
        out.bool(false).bool(listing.last() && written == inodes.size());
    }
}
