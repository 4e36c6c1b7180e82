package io.flexcache.origin.session;

import com.google.protobuf.UnsafeByteOperations;
import io.flexcache.origin.damage.Damaged;
import io.flexcache.origin.delegation.Access;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.delegation.Grants;
import io.flexcache.origin.peer.Peer;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.data.BlockReader;
import io.flexcache.store.data.Extents;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** Reads names and data for caches. Only the loop may call it. */
public final class Browsing {
    /** A lookup brings the whole listing of a directory this small, so that later ones need not ask. */
    private static final int SMALL_DIRECTORY = 128;

    private final Store store;
    private final Grants grants;

    public Browsing(Store store, Grants grants) {
        this.store = store;
        this.grants = grants;
    }

    /** The entry that a lookup names. */
    Optional<Entry> find(Wire.Browse browse) {
        if (!browse.hasName()) {
            return Optional.empty();
        }
        var directory = new InodeId(browse.getDirectory());
        Bytes name = Inodes.decode(browse.getName());
        return browse.getIgnoresCase()
                ? store.directories().findIgnoringCase(directory, name)
                : store.directories().find(directory, name);
    }

    Wire.OriginMessage.Builder browse(Peer peer, Wire.Browse browse, Optional<Entry> found, boolean withData) {
        Attributes directory = store.tree().get(new InodeId(browse.getDirectory()));
        Wire.OriginMessage.Builder answer = Wire.OriginMessage.newBuilder();
        grants.read(peer, directory).ifPresent(answer::addGrants);
        Wire.Page.Builder page = Wire.Page.newBuilder();
        Set<InodeId> named = new LinkedHashSet<>();
        found.ifPresent(entry -> {
            page.setFound(Inodes.encode(entry));
            named.add(entry.inode());
            if (withData) {
                store.tree().find(entry.inode()).flatMap(this::ifJustWritten).ifPresent(page::setData);
            }
        });
        if (browse.hasAfterCookie() && (!browse.hasName() || directory.entries() <= SMALL_DIRECTORY)) {
            List<Entry> entries =
                    store.directories().list(directory.id(), browse.getAfterCookie(), Volume.MAX_LISTING_ENTRIES + 1);
            page.setLast(entries.size() <= Volume.MAX_LISTING_ENTRIES);
            entries.stream().limit(Volume.MAX_LISTING_ENTRIES).forEach(entry -> {
                page.addEntries(Inodes.encode(entry));
                named.add(entry.inode());
            });
        }
        long bytes = 0;
        for (Iterator<InodeId> rest = named.iterator(); rest.hasNext() && bytes < Volume.MAX_TRANSFER_BYTES; ) {
            Optional<Wire.Grant> grant = grants.readIfFree(peer, rest.next(), store.tree()::find);
            grant.ifPresent(answer::addGrants);
            bytes += grant.map(Wire.Grant::getSerializedSize).orElse(0);
        }
        return answer.setPage(page);
    }

    CompletableFuture<Wire.Data> fetch(Gate.Ticket ticket, Wire.Fetch fetch) {
        var id = new InodeId(fetch.getInode());
        ticket.need(id, Access.LOOK);
        Attributes file = store.tree().get(id);
        long start = Math.clamp(fetch.getOffset(), 0, file.size());
        long end = start + Math.min(file.size() - start, Math.clamp(fetch.getLength(), 0, Volume.MAX_TRANSFER_BYTES));
        return read(file, store.extents().list(id.value(), start, end), start, end);
    }

    /** A small file that was just written is likely to be read next, and its data is at hand. */
    Optional<Wire.Data> ifJustWritten(Attributes file) {
        if (file.type() != FileType.FILE || file.size() == 0 || file.size() > Extents.BLOCK_BYTES) {
            return Optional.empty();
        }
        List<Extent> extents = store.extents().list(file.id().value(), 0, file.size());
        return store.reader().isAtHand(extents)
                ? Optional.of(read(file, extents, 0, file.size()).resultNow())
                : Optional.empty();
    }

    private CompletableFuture<Wire.Data> read(Attributes file, List<Extent> extents, long start, long end) {
        ByteBuffer bytes = ByteBuffer.allocate((int) (end - start));
        List<Extent> stored = extents.stream()
                .filter(extent -> !(extent.content() instanceof Extent.Hole))
                .toList();
        return store.reader().read(stored, start, bytes).thenApply(damage -> {
            Set<Extent> lost = damage.stream().map(BlockReader.Damage::extent).collect(Collectors.toSet());
            lost.forEach(extent -> Damaged.report(store, extent));
            Wire.Data.Builder data = Wire.Data.newBuilder().setInode(Inodes.encode(file));
            for (Extent extent : extents) {
                Wire.Data.Piece.Builder piece = data.addPiecesBuilder();
                if (extent.content() instanceof Extent.Hole) {
                    piece.setHole(extent.length());
                } else if (lost.contains(extent)) {
                    piece.setLost(extent.length());
                } else {
                    piece.setData(UnsafeByteOperations.unsafeWrap(
                            bytes.array(), (int) (extent.start() - start), (int) extent.length()));
                }
            }
            return data.build();
        });
    }

    long seek(Gate.Ticket ticket, Wire.Seek seek) {
        var id = new InodeId(seek.getInode());
        ticket.need(id, Access.LOOK);
        long size = store.tree().get(id).size();
        return store.extents()
                .seek(id.value(), Math.clamp(seek.getOffset(), 0, size), size, seek.getHole())
                .offset();
    }
}
