package io.flexcache.cache.serve;

import io.flexcache.cache.flush.FreeSpace;
import io.flexcache.cache.link.CacheIdentity;
import io.flexcache.cache.quota.Standings;
import io.flexcache.cache.read.Lookups;
import io.flexcache.cache.read.Reader;
import io.flexcache.cache.read.Seeker;
import io.flexcache.cache.write.CopyOffload;
import io.flexcache.cache.write.Writer;
import io.flexcache.store.Store;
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
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.quota.Standing;
import io.flexcache.volume.quota.Subject;
import io.flexcache.volume.sharing.Sharing;
import io.flexcache.volume.windows.WindowsCalls;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The cache's {@link Volume}. It takes each call from the caller's thread to the loop. */
public final class CacheVolume implements Volume {

    private final CacheIdentity identity;
    private final Loop loop;
    private final Store store;
    private final Lookups lookups;
    private final Reader reader;
    private final Seeker seeker;
    private final Writer writer;
    private final CopyOffload offload;
    private final FreeSpace space;
    private final Standings standings;
    private final Sharing sharing;
    private final WindowsCalls windows;

    public CacheVolume(
            CacheIdentity identity,
            Loop loop,
            Store store,
            Lookups lookups,
            Reader reader,
            Seeker seeker,
            Writer writer,
            CopyOffload offload,
            FreeSpace space,
            Standings standings,
            Sharing sharing,
            WindowsCalls windows) {
        this.windows = windows;
        this.identity = identity;
        this.loop = loop;
        this.store = store;
        this.lookups = lookups;
        this.reader = reader;
        this.seeker = seeker;
        this.writer = writer;
        this.offload = offload;
        this.space = space;
        this.standings = standings;
        this.sharing = sharing;
    }

    @Override
    public UUID volumeId() {
        return identity.volumeId();
    }

    @Override
    public UUID nodeId() {
        return identity.nodeId();
    }

    @Override
    public long writeVerifier() {
        return identity.run();
    }

    private <T> CompletableFuture<T> reading(Supplier<CompletableFuture<T>> work) {
        return loop.submit(() -> store.visibility().settled(work.get()));
    }

    @Override
    public CompletableFuture<Attributes> attributes(InodeId inode) {
        return loop.submit(() -> store.visibility().about(inode, lookups.attributes(inode)));
    }

    @Override
    public CompletableFuture<Attributes> lookup(Caller caller, InodeId directory, Bytes name) {
        return loop.submit(
                () -> store.visibility().lookedUp(directory, lookups.lookup(caller, directory, name), found -> found));
    }

    @Override
    public CompletableFuture<Listing> list(Caller caller, InodeId directory, long afterCookie, int limit) {
        return reading(() -> lookups.list(caller, directory, afterCookie, limit));
    }

    @Override
    public CompletableFuture<ReadResult> read(Caller caller, InodeId file, long offset, ByteBuffer into) {
        return loop.submit(() -> store.visibility().about(file, reader.read(caller, file, offset, into)));
    }

    @Override
    public CompletableFuture<Long> seek(Caller caller, InodeId file, long offset, boolean hole) {
        return reading(() -> seeker.seek(caller, file, offset, hole));
    }

    @Override
    public CompletableFuture<Outcome> mutate(Caller caller, Mutation mutation) {
        return loop.submit(writer.prepare(caller, mutation, !caller.terms().allowUnstable(mutation)));
    }

    @Override
    public CompletableFuture<Outcome> writeUnstable(Caller caller, Mutation.Write write) {
        return loop.submit(writer.prepare(caller, write, false));
    }

    @Override
    public CompletableFuture<Copy.Result> copy(Caller caller, Copy copy) {
        return reading(() -> offload.copy(caller, copy));
    }

    @Override
    public CompletableFuture<Void> commit() {
        return loop.submit(writer::commit);
    }

    @Override
    public CompletableFuture<Space> space() {
        return loop.call(space::now);
    }

    @Override
    public CompletableFuture<Optional<Standing>> quota(Subject subject) {
        return loop.submit(() -> standings.of(subject));
    }

    @Override
    public Optional<WindowsCalls> windows() {
        return Optional.of(windows);
    }

    @Override
    public Sharing sharing() {
        return sharing;
    }
}
