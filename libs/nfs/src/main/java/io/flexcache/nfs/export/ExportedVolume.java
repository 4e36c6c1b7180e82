package io.flexcache.nfs.export;

import io.flexcache.nfs.qos.RateLimits;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.ReadResult;
import io.flexcache.volume.Space;
import io.flexcache.volume.Volume;
import io.flexcache.volume.change.Planner;
import io.flexcache.volume.loop.Rates;
import java.nio.ByteBuffer;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** A volume as the protocols use it: under its export's rules, with every answer delivered on the event loop. */
public final class ExportedVolume {
    public static final int UNSTABLE = 0;
    public static final int FILE_SYNC = 2;
    /** There is no table of inodes to run out of, so clients are told how many the free space could hold. */
    public static final int BYTES_PER_INODE = 512;

    private final Volume volume;
    private final Transport transport;
    private final NfsObserver observer;
    private final Handles handles;
    private final RateLimits limits;
    private volatile Export export;

    public ExportedVolume(Volume volume, Transport transport, Export export, NfsObserver observer, Rates rates) {
        this.volume = volume;
        this.transport = transport;
        this.export = export;
        this.observer = observer;
        this.limits = new RateLimits(rates, transport);
        this.handles = new Handles(volume.volumeId(), volume.hasSnapshots());
    }

    public Export export() {
        return export;
    }

    public void update(Export next) {
        export = next;
    }

    public RateLimits limits() {
        return limits;
    }

    public Handles handles() {
        return handles;
    }

    public UUID volumeId() {
        return volume.volumeId();
    }

    public UUID nodeId() {
        return volume.nodeId();
    }

    public void observe(String operation, long startedNanos, Status status) {
        observer.observe(operation, System.nanoTime() - startedNanos, status.name());
    }

    public CompletableFuture<Attributes> attributes(InodeId inode) {
        return transport.onLoop(volume.attributes(inode));
    }

    public CompletableFuture<Attributes> lookup(Caller caller, InodeId directory, Bytes name) {
        Planner.checkName(name);
        return transport.onLoop(volume.lookup(caller, directory, name));
    }

    public CompletableFuture<Listing> list(Caller caller, InodeId directory, long afterCookie, int limit) {
        Status.BAD_COOKIE.raiseIf(afterCookie < 0);
        return transport.onLoop(
                volume.list(caller, directory, afterCookie, Math.clamp(limit, 1, Volume.MAX_LISTING_ENTRIES)));
    }

    /** An offset beyond the largest file reads nothing. */
    public CompletableFuture<ReadResult> read(Caller caller, InodeId file, long offset, ByteBuffer into) {
        long start = offset < 0 ? Long.MAX_VALUE : offset;
        into.limit(into.position() + (int) Math.min(into.remaining(), Long.MAX_VALUE - start));
        return limits.transfer(
                caller,
                into.remaining(),
                () -> transport.onLoop(volume.read(caller, file, start, into)),
                ReadResult::count);
    }

    public static boolean reachesEnd(long offset, ReadResult read) {
        return offset < 0 || offset + read.count() >= read.file().size();
    }

    public CompletableFuture<Long> seek(Caller caller, InodeId file, long offset, boolean hole) {
        Status.NXIO.raiseIf(offset < 0);
        return transport.onLoop(volume.seek(caller, file, offset, hole));
    }

    public CompletableFuture<Outcome> mutate(Caller caller, Mutation mutation) {
        Status.ROFS.raiseIf(export.readOnly());
        return transport.onLoop(volume.mutate(caller, mutation));
    }

    /** A finished write. */
    public record Written(Outcome outcome, int count, int stability, long verifier) {
        /** The end of the reply, which is the same in both versions. */
        public void encode(XdrWriter out) {
            out.int32(count).int32(stability).int64(verifier);
        }
    }

    /** Writes as much as one transfer holds. */
    public CompletableFuture<Written> write(Caller caller, InodeId file, long offset, ByteBuffer data, int stability) {
        Status.ROFS.raiseIf(export.readOnly());
        int count = Math.min(data.remaining(), Volume.MAX_TRANSFER_BYTES);
        var write = new Mutation.Write(file, offset, data.slice(data.position(), count));
        // Taken before the write, as a commit's is taken after, so that a loss between the two always shows.
        long verifier = volume.writeVerifier();
        boolean stable = stability != UNSTABLE;
        return limits.transfer(
                        caller,
                        count,
                        () -> transport.onLoop(
                                stable ? volume.mutate(caller, write) : volume.writeUnstable(caller, write)),
                        _ -> count)
                .thenApply(outcome ->
                        new Written(outcome, count, stable || outcome.stable() ? FILE_SYNC : UNSTABLE, verifier));
    }

    /** No data passes through the server, so none counts against a limit on bytes. */
    public CompletableFuture<Copy.Result> copy(Caller caller, Copy copy) {
        Status.ROFS.raiseIf(export.readOnly());
        return transport.onLoop(volume.copy(caller, copy));
    }

    public long writeVerifier() {
        return volume.writeVerifier();
    }

    /** Makes every answered write stable, and gives the write verifier. */
    public CompletableFuture<Long> commit() {
        return transport.onLoop(volume.commit()).thenApply(_ -> volume.writeVerifier());
    }

    public CompletableFuture<Space> space() {
        return transport.onLoop(volume.space());
    }
}
