package io.flexcache.bucket.archive;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.volume.UserError;
import java.io.IOException;
import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works through items on a few threads. None is ever interrupted, since that would close the store's files under it. */
public final class Workers<T> {
    /** What is done with one item. */
    public interface Work<T> {
        void on(T item) throws IOException;
    }

    private final Iterator<T> items;
    private final Work<T> work;
    private @Nullable RuntimeException failure;

    private Workers(Iterator<T> items, Work<T> work) {
        this.items = items;
        this.work = work;
    }

    /** Returns when all have ended. After a failure no more are begun; it is thrown, and a disk's as a {@link UserError}. */
    public static <T> void forEach(int threads, Iterator<T> items, Work<T> work) {
        var workers = new Workers<>(items, work);
        Stream.generate(() -> CompletableFuture.runAsync(
                        workers::run,
                        task -> Thread.ofPlatform()
                                .daemon()
                                .name("bucket-worker")
                                .start(task)))
                .limit(threads)
                .toList()
                .forEach(CompletableFuture::join);
        if (workers.failure != null) {
            throw workers.failure;
        }
    }

    private void run() {
        try {
            for (Optional<T> item = next(); item.isPresent(); item = next()) {
                work.on(item.get());
            }
        } catch (IOException e) {
            fail(new UserError("The disk has failed: %s.".formatted(e.getMessage()), e));
        } catch (RuntimeException e) {
            fail(e);
        }
    }

    private synchronized Optional<T> next() {
        return failure == null && items.hasNext() ? Optional.of(items.next()) : Optional.empty();
    }

    private synchronized void fail(RuntimeException thrown) {
        failure = requireNonNullElse(failure, thrown);
    }
}
