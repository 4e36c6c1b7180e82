package io.flexcache.cache.read;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Opposition;
import io.flexcache.cache.eviction.Evictor;
import io.flexcache.cache.fetch.Copies;
import io.flexcache.cache.fetch.Fetcher;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.codec.WireClaims;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.data.BlockReader;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.ReadResult;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.SiteClaims;
import io.flexcache.volume.sharing.Use;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Serves a read from the copy, after a fetch if need be. When the copy cannot keep what it fetched, because the file keeps changing or the disk is failing, the read goes through to the origin. Only the loop may call it. */
public final class Reader {
    /** Beyond this the client is told to ask again. */
    private static final int MAX_ROUNDS = 8;

    private final Loop loop;
    private final Store store;
    private final Delegations delegations;
    private final SiteClaims clients;
    private final Copies copies;
    private final Fetcher fetcher;
    private final Evictor evictor;
    private final ReadWatchers watchers;
    private final Opposition opposition;

    public Reader(
            Loop loop,
            Store store,
            Delegations delegations,
            SiteClaims clients,
            Copies copies,
            Fetcher fetcher,
            Evictor evictor,
            ReadWatchers watchers,
            Opposition opposition) {
        this.opposition = opposition;
        this.loop = loop;
        this.store = store;
        this.delegations = delegations;
        this.clients = clients;
        this.copies = copies;
        this.fetcher = fetcher;
        this.evictor = evictor;
        this.watchers = watchers;
    }

    public CompletableFuture<ReadResult> read(Caller caller, InodeId file, long offset, ByteBuffer into) {
        return new Read(caller, file, offset, into).run();
    }

    private final class Read {
        private final Caller caller;
        private final InodeId id;
        private final long offset;
        private final ByteBuffer into;
        private final long cameAt = loop.nanos();
        private Fetcher.Demand fetched = Fetcher.Demand.NONE;
        private boolean announced;
        private boolean diskFailed;
        private int rounds;

        Read(Caller caller, InodeId id, long offset, ByteBuffer into) {
            this.caller = caller;
            this.id = id;
            this.offset = offset;
            this.into = into;
        }

        CompletableFuture<ReadResult> run() {
            return ++rounds > MAX_ROUNDS
                    ? failedFuture(new VolumeException(Failure.TRY_LATER))
                    : Attempts.patiently(loop, this::attempt);
        }

        private CompletableFuture<ReadResult> attempt() {
            clients.requireUndelegated(id, caller.client(), false);
            boolean mayGoThrough = !delegations.isDirty(id);
            if (mayGoThrough
                    && (diskFailed || (!fetched.isEmpty() && copies.atHand(id).isEmpty()))) {
                return through();
            }
            Attributes file = copies.current(id);
            Permissions.requireRead(caller, file);
            opposition.requireNone(List.of(use()), cameAt);
            watchers.allowed(caller, file);
            ReadResult result = ReadResult.of(file, offset, into);
            if (result.count() == 0) {
                return completedFuture(result);
            }
            long end = offset + result.count();
            List<Extent> extents = store.extents().list(id.value(), offset, end);
            List<Fetcher.Range> gaps = Fetcher.gaps(extents, offset, end);
            if (gaps.isEmpty()) {
                announce(file, end, true);
                evictor.used(extents);
                return store.reader()
                        .read(extents, offset, into)
                        .thenCompose(damage -> damage.isEmpty() ? completedFuture(result) : recover(damage));
            }
            if (mayGoThrough && (!fetched.isEmpty() || store.problem() != null)) {
                return through();
            }
            if (store.problem() != null || fetched.isLost(offset, end)) {
                throw new VolumeException(Failure.IO);
            }
            fetched = fetcher.demand(file, offset, end);
            announce(file, end, false);
            throw new NotYet(fetched.done());
        }

        private Use use() {
            return Use.reading(caller, id, offset, into.remaining());
        }

        private void announce(Attributes file, long end, boolean hit) {
            if (!announced) {
                announced = true;
                watchers.reached(caller, file, offset, end, hit);
            }
        }

        /** Clean data is fetched again. Dirty data has no other copy, so its damage is the client's error. */
        private CompletableFuture<ReadResult> recover(List<BlockReader.Damage> damage) {
            for (BlockReader.Damage found : damage) {
                if (!evictor.damaged(found.extent())) {
                    throw new VolumeException(Failure.IO);
                }
                diskFailed |= !found.certain();
            }
            return run();
        }

        private CompletableFuture<ReadResult> through() {
            return fetcher.through(
                            id,
                            offset < 0 ? Long.MAX_VALUE : offset,
                            Math.min(into.remaining(), Volume.MAX_TRANSFER_BYTES))
                    .thenCompose(answer -> answer.isEmpty() ? run() : completedFuture(deliver(answer.get())));
        }

        private ReadResult deliver(Wire.Data data) {
            Attributes file = clients.visible(Inodes.decode(data.getInode()));
            Permissions.requireRead(caller, file);
            opposition.requireNoneHere(List.of(use()));
            use().requireUnopposedBy(WireClaims.decode(data.getEnforcedList()));
            watchers.allowed(caller, file);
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
}
