package io.flexcache.cache.copy;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.cache.Cache;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.data.BlockReader;
import io.flexcache.store.data.Extent;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.ReadResult;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.NotYet;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * One client's read. It is served from the copy, after a fetch if need be. When the copy cannot keep what it fetched,
 * because the file keeps changing or the disk is failing, the read goes through to the origin. Only the loop may call it.
 */
public final class Read {
    /** Beyond this the client is told to ask again. */
    private static final int MAX_ROUNDS = 8;

    private final Cache cache;
    private final Caller caller;
    private final InodeId id;
    private final long offset;
    private final ByteBuffer into;
    private List<Fetcher.Fetch> fetched = List.of();
    private boolean announced;
    private boolean diskFailed;
    private int rounds;

    public Read(Cache cache, Caller caller, InodeId id, long offset, ByteBuffer into) {
        this.cache = cache;
        this.caller = caller;
        this.id = id;
        this.offset = offset;
        this.into = into;
    }

    public CompletableFuture<ReadResult> run() {
        return ++rounds > MAX_ROUNDS
                ? failedFuture(new VolumeException(Failure.TRY_LATER))
                : Attempts.patiently(cache.loop(), this::attempt);
    }

    private CompletableFuture<ReadResult> attempt() {
        cache.clients().requireUndelegated(id, caller.client(), false);
        boolean mayGoThrough = !cache.isDirty(id);
        if (mayGoThrough
                && (diskFailed
                        || (!fetched.isEmpty() && cache.copies().atHand(id).isEmpty()))) {
            return through();
        }
        Attributes file = cache.copies().current(id);
        Permissions.requireRead(caller, file);
        cache.reads().served(caller, file);
        ReadResult result = ReadResult.of(file, offset, into);
        if (result.count() == 0) {
            return completedFuture(result);
        }
        long end = offset + result.count();
        List<Extent> extents = cache.store().extents().list(id.value(), offset, end);
        List<Fetcher.Range> gaps = Fetcher.gaps(extents, offset, end);
        if (gaps.isEmpty()) {
            announce(file, end, true);
            cache.evictor().used(extents);
            return cache.store()
                    .reader()
                    .read(extents, offset, into)
                    .thenCompose(damage -> damage.isEmpty() ? completedFuture(result) : recover(damage));
        }
        if (mayGoThrough && (!fetched.isEmpty() || cache.store().problem() != null)) {
            return through();
        }
        if (cache.store().problem() != null
                || fetched.stream()
                        .flatMap(fetch -> fetch.lost.stream())
                        .anyMatch(lost -> lost.overlaps(offset, end))) {
            throw new VolumeException(Failure.IO);
        }
        fetched = cache.fetcher().demand(file, offset, end);
        announce(file, end, false);
        throw new NotYet(CompletableFuture.allOf(
                fetched.stream().map(fetch -> fetch.done).toArray(CompletableFuture<?>[]::new)));
    }

    private void announce(Attributes file, long end, boolean hit) {
        if (!announced) {
            announced = true;
            cache.readAhead().read(file, offset, end, hit);
            cache.treeWalk().read(file);
        }
    }

    /** Clean data is fetched again. Dirty data has no other copy, so its damage is the client's error. */
    private CompletableFuture<ReadResult> recover(List<BlockReader.Damage> damage) {
        for (BlockReader.Damage found : damage) {
            if (!cache.evictor().damaged(found.extent())) {
                throw new VolumeException(Failure.IO);
            }
            diskFailed |= !found.certain();
        }
        return run();
    }

    private CompletableFuture<ReadResult> through() {
        return cache.fetcher()
                .through(
                        id, offset < 0 ? Long.MAX_VALUE : offset, Math.min(into.remaining(), Volume.MAX_TRANSFER_BYTES))
                .thenCompose(answer -> answer.isEmpty() ? run() : completedFuture(deliver(answer.get())));
    }

    private ReadResult deliver(Wire.Data data) {
        Attributes file = cache.clients().visible(Inodes.decode(data.getInode()));
        Permissions.requireRead(caller, file);
        cache.reads().served(caller, file);
        ByteBuffer rest = into.slice();
        for (Wire.Data.Piece piece : data.getPiecesList()) {
            if (piece.hasLost()) {
                throw new VolumeException(Failure.IO);
            }
            rest.put(
                    piece.hasData()
                            ? piece.getData().asReadOnlyByteBuffer()
                            : ByteBuffer.allocate((int) piece.getHole()));
        }
        ReadResult result = ReadResult.of(file, offset, into);
        if (rest.position() != result.count()) {
            throw new VolumeException(Failure.IO);
        }
        return result;
    }
}
