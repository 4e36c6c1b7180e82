package io.flexcache.transfer;

import io.flexcache.admin.text.Sizes;
import io.flexcache.admin.transfer.Batch;
import io.flexcache.admin.transfer.Item;
import io.flexcache.admin.transfer.Sink;
import io.flexcache.admin.transfer.Source;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/** Feeds a source to a sink, reading ahead by one batch, and counts. */
public final class Copy {
    private static final Duration REPORT_PERIOD = Duration.ofSeconds(2);
    private static final int MAX_LOSSES_NAMED = 100;

    /** How far a copy is. {@code files} counts every name, and {@code losses} names the first of {@code lost} things. */
    public record Report(long files, long bytes, long lost, List<String> losses) {
        @Override
        public String toString() {
            return "%d files, %s".formatted(files, Sizes.format(bytes));
        }
    }

    private final Trail trail = new Trail();
    private final List<String> losses = new ArrayList<>();
    private long files;
    private long bytes;
    private long lost;

    private Copy() {}

    /** {@code progress} hears every two seconds. */
    public static Report run(Source source, Sink sink, Consumer<Report> progress) {
        var copy = new Copy();
        long reported = System.nanoTime();
        try (ExecutorService reader = Executors.newSingleThreadExecutor()) {
            for (Batch batch = source.next(); !batch.items().isEmpty(); ) {
                CompletableFuture<Batch> next = CompletableFuture.supplyAsync(source::next, reader);
                sink.accept(batch).forEach(copy::lose);
                batch.items().forEach(copy::count);
                if (System.nanoTime() - reported >= REPORT_PERIOD.toNanos()) {
                    reported = System.nanoTime();
                    progress.accept(copy.report());
                }
                batch = await(next);
            }
        }
        return copy.report();
    }

    /** Waits, and fails as the work did. */
    public static <T> T await(CompletableFuture<T> work) {
        try {
            return work.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    private void count(Item item) {
        switch (item) {
            case Item.Begin begin -> {
                files += trail.isEmpty() ? 0 : 1;
                trail.enter(begin.name());
            }
            case Item.Link _ -> files++;
            case Item.Data data -> bytes += data.bytes().length;
            case Item.End _ -> trail.leave();
            case Item.Loss loss -> lose(trail + ": " + loss.what());
        }
    }

    private void lose(String what) {
        if (lost++ < MAX_LOSSES_NAMED) {
            losses.add(what);
        }
    }

    private Report report() {
        return new Report(files, bytes, lost, List.copyOf(losses));
    }
}
