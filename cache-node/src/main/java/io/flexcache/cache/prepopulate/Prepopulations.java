package io.flexcache.cache.prepopulate;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.admin.api.PrepopulateAdmin;
import io.flexcache.admin.api.PrepopulateRequest;
import io.flexcache.admin.api.Prepopulation;
import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.store.Store;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The cache's prepopulations, kept durably and run one at a time. Any thread may call it, once it is made on the loop. */
public final class Prepopulations implements PrepopulateAdmin {

    /** The oldest that has ended makes way for a new one. */
    private static final int MAX_KEPT = 64;

    private final Loop loop;
    private final Store store;
    private final Function<PrepopulateRequest, Job> jobs;
    private final Tables tables;
    private final NavigableMap<Long, Prepopulation> kept = new TreeMap<>();
    private @Nullable Job running;
    private long runningNumber;

    public Prepopulations(Loop loop, Store store, Function<PrepopulateRequest, Job> jobs) {
        this.loop = loop;
        this.store = store;
        this.jobs = jobs;
        tables = store.tables();
        tables.rows(CacheSchema.PREPOPULATIONS.all()).forEach(row -> kept.put(row.key(), row.value()));
        runNext();
    }

    @Override
    public CompletableFuture<Prepopulation> start(PrepopulateRequest request) {
        return loop.submit(() -> {
            request.check();
            long number = find(request.name()).orElseGet(() -> add(request));
            if (!describe(number).request().equals(request)) {
                throw new UserError("the prepopulation \"%s\" exists with other paths; choose another name"
                        .formatted(request.name()));
            }
            return durable(describe(number));
        });
    }

    private long add(PrepopulateRequest request) {
        long number = kept.isEmpty() ? 1 : kept.lastKey() + 1;
        if (kept.size() == MAX_KEPT) {
            long oldest = kept.keySet().stream()
                    .filter(this::hasEnded)
                    .findFirst()
                    .orElseThrow(() -> new UserError(
                            "%d prepopulations are waiting; cancel one, or ask again later".formatted(MAX_KEPT)));
            tables.delete(CacheSchema.PREPOPULATIONS, oldest);
            kept.remove(oldest);
        }
        save(number, unstarted(request, Prepopulation.Phase.PENDING, "Waiting for an earlier prepopulation."));
        runNext();
        return number;
    }

    private static Prepopulation unstarted(PrepopulateRequest request, Prepopulation.Phase phase, String message) {
        return new Prepopulation(
                request, phase, phase.toString(), message, Prepopulation.Count.NONE, Prepopulation.Count.NONE);
    }

    @Override
    public CompletableFuture<List<Prepopulation>> list() {
        return loop.call(() -> kept.keySet().stream().map(this::describe).toList());
    }

    @Override
    public CompletableFuture<Prepopulation> cancel(String name) {
        return loop.submit(() -> {
            long number = find(name)
                    .orElseThrow(() ->
                            new UserError("there is no prepopulation \"%s\"; flexcache prepopulate --list shows them"
                                    .formatted(name)));
            if (running != null && number == runningNumber) {
                running.cancel();
            } else if (!hasEnded(number)) {
                save(
                        number,
                        unstarted(
                                describe(number).request(),
                                Prepopulation.Phase.CANCELLED,
                                "Cancelled before it began."));
            }
            return durable(describe(number));
        });
    }

    private CompletableFuture<Prepopulation> durable(Prepopulation answer) {
        return store.problem() != null ? completedFuture(answer) : store.sync().thenApply(_ -> answer);
    }

    private void runNext() {
        Optional<Long> next =
                kept.keySet().stream().filter(number -> !hasEnded(number)).findFirst();
        if (running == null && next.isPresent()) {
            runningNumber = next.get();
            running = jobs.apply(requireNonNull(kept.get(runningNumber)).request());
            Futures.detach(running.run().thenAccept(end -> {
                running = null;
                save(runningNumber, end);
                runNext();
            }));
        }
    }

    private Optional<Long> find(String name) {
        return kept.entrySet().stream()
                .filter(entry -> entry.getValue().request().name().equals(name))
                .map(Map.Entry::getKey)
                .findFirst();
    }

    private boolean hasEnded(long number) {
        return requireNonNull(kept.get(number)).phase().hasEnded();
    }

    private Prepopulation describe(long number) {
        return running != null && number == runningNumber ? running.describe() : requireNonNull(kept.get(number));
    }

    private void save(long number, Prepopulation state) {
        kept.put(number, state);
        if (store.problem() == null) {
            tables.put(CacheSchema.PREPOPULATIONS, number, state);
        }
    }
}
