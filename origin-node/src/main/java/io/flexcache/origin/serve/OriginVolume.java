package io.flexcache.origin.serve;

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
import io.flexcache.volume.quota.Standing;
import io.flexcache.volume.quota.Subject;
import io.flexcache.volume.sharing.Sharing;
import io.flexcache.volume.windows.WindowsCalls;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/** The origin's {@link Volume}. Its write verifier is the name of the run. */
public record OriginVolume(
        UUID volumeId,
        long writeVerifier,
        Reader reader,
        Writer writer,
        Supplier<CompletableFuture<Space>> spaceNow,
        Function<Subject, CompletableFuture<Optional<Standing>>> standings,
        Sharing sharing,
        Optional<WindowsCalls> windows)
        implements Volume {
    @Override
    public UUID nodeId() {
        return volumeId;
    }

    @Override
    public CompletableFuture<Attributes> attributes(InodeId inode) {
        return reader.attributes(inode);
    }

    @Override
    public CompletableFuture<Attributes> lookup(Caller caller, InodeId directory, Bytes name) {
        return reader.lookup(caller, directory, name);
    }

    @Override
    public CompletableFuture<Listing> list(Caller caller, InodeId directory, long afterCookie, int limit) {
        return reader.list(caller, directory, afterCookie, limit);
    }

    @Override
    public CompletableFuture<ReadResult> read(Caller caller, InodeId file, long offset, ByteBuffer into) {
        return reader.read(caller, file, offset, into);
    }

    @Override
    public CompletableFuture<Long> seek(Caller caller, InodeId file, long offset, boolean hole) {
        return reader.seek(caller, file, offset, hole);
    }

    @Override
    public CompletableFuture<Outcome> mutate(Caller caller, Mutation mutation) {
        return writer.mutate(caller, mutation);
    }

    @Override
    public CompletableFuture<Outcome> writeUnstable(Caller caller, Mutation.Write write) {
        return writer.writeUnstable(caller, write);
    }

    @Override
    public CompletableFuture<Copy.Result> copy(Caller caller, Copy copy) {
        return writer.copy(caller, copy);
    }

    @Override
    public CompletableFuture<Void> commit() {
        return writer.commit();
    }

    @Override
    public CompletableFuture<Space> space() {
        return spaceNow.get();
    }

    @Override
    public CompletableFuture<Optional<Standing>> quota(Subject subject) {
        return standings.apply(subject);
    }
}
