package io.flexcache.transfer.volume;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Terms;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import java.util.concurrent.CompletableFuture;

/** A file that a copy has made in a folder, and that stands for a stream. Its base may come before or after it. */
record StreamFile(Bytes name, WindowsXattrs.StreamOf stream) {
    private static final Caller OF_STREAMS = Caller.ROOT.on(Terms.POSIX.and(Terms.Rule.STREAMS), 0);

    /** Makes it the stream. The file goes last, so a failure loses nothing. */
    CompletableFuture<Void> join(Volume volume, InodeId folder) {
        CompletableFuture<Attributes> found = stream.base().length() == 0
                ? volume.attributes(folder)
                : volume.lookup(Caller.ROOT, folder, stream.base());
        return found.thenCompose(base -> volume.lookup(Caller.ROOT, folder, name)
                        .thenCompose(file -> {
                            // Anybody can give their own file that attribute.
                            if (file.uid() != base.uid() || stream.base().equals(Bytes.of(".."))) {
                                throw new VolumeException(Failure.NOT_PERMITTED);
                            }
                            CompletableFuture<?> cleared =
                                    base.windows().streamName(stream.name()).isEmpty()
                                            ? Futures.done()
                                            : volume.mutate(
                                                    OF_STREAMS, new Mutation.Remove(base.id(), stream.name(), false));
                            return cleared.thenCompose(_ -> volume.mutate(
                                            OF_STREAMS, Mutation.Create.of(base.id(), stream.name(), FileType.FILE, 0)))
                                    .thenCompose(made -> volume.copy(
                                            Caller.ROOT,
                                            new Copy(
                                                    file.id(), 0, made.subject().id(), 0, 0)));
                        }))
                .thenCompose(copied -> copied instanceof Copy.Done
                        ? Futures.completion(volume.mutate(Caller.ROOT, new Mutation.Remove(folder, name, false)))
                        : failedFuture(new VolumeException(Failure.INVALID)));
    }
}
