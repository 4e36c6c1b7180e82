package io.flexcache.origin.admin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.flexcache.admin.api.Tokens;
import io.flexcache.admin.api.TransferAdmin;
import io.flexcache.admin.api.TransferRequest;
import io.flexcache.admin.text.Durations;
import io.flexcache.admin.transfer.Batch;
import io.flexcache.admin.transfer.Sink;
import io.flexcache.admin.transfer.Source;
import io.flexcache.node.admin.AdminRoutes;
import io.flexcache.volume.UserError;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;

/** The routes of imports and exports, and those that are open. Their steps run on threads of their own. */
final class TransferRoutes {
    private static final String PATH = "/v1/origin/transfer/";
    private static final int MAX_OPEN = 4;
    private static final Duration IDLE = Duration.ofMinutes(2);

    /** A source or a sink. Steps hold its lock. */
    private static final class Open {
        final AutoCloseable end;
        long steps;

        Open(AutoCloseable end) {
            this.end = end;
        }
    }

    private final Map<String, Open> open = new ConcurrentHashMap<>();
    private final Semaphore room = new Semaphore(MAX_OPEN);
    private final Executor threads =
            task -> Thread.ofPlatform().name("transfer").daemon().start(task);

    void add(AdminRoutes routes, TransferAdmin admin) {
        post(
                routes,
                "open-source",
                request -> open(() -> admin.read(request.snapshot(), AdminRoutes.required("path", request.path()))));
        post(
                routes,
                "open-sink",
                request -> open(() -> admin.write(AdminRoutes.required("path", request.path()), request.overwrite())));
        post(routes, "read", request -> step(request, Source.class, Source::next));
        post(
                routes,
                "write",
                request -> step(
                        request,
                        Sink.class,
                        sink -> sink.accept(requireNonNullElse(request.batch(), new Batch(List.of())))));
        post(routes, "close", request -> step(request, AutoCloseable.class, _ -> close(requireNonNull(request.id()))));
    }

    private void post(AdminRoutes routes, String name, Function<TransferRequest, Object> work) {
        routes.post(
                PATH + name,
                TransferRequest.class,
                request -> CompletableFuture.supplyAsync(() -> work.apply(request), threads));
    }

    private String open(Supplier<AutoCloseable> opening) {
        if (!room.tryAcquire()) {
            throw new UserError(
                    "%d imports and exports are under way; wait for one to end. One whose command was killed ends after %s"
                            .formatted(MAX_OPEN, Durations.format(IDLE)));
        }
        try {
            String id = Tokens.random();
            var transfer = new Open(opening.get());
            open.put(id, transfer);
            watch(id, transfer, -1);
            return id;
        } catch (RuntimeException e) {
            room.release();
            throw e;
        }
    }

    private void watch(String id, Open transfer, long stepsBefore) {
        synchronized (transfer) {
            long steps = transfer.steps;
            if (steps == stepsBefore) {
                close(id);
            } else {
                CompletableFuture.delayedExecutor(IDLE.toMillis(), TimeUnit.MILLISECONDS, threads)
                        .execute(() -> Optional.ofNullable(open.get(id)).ifPresent(still -> watch(id, still, steps)));
            }
        }
    }

    private <T> Object step(TransferRequest request, Class<T> kind, Function<T, Object> work) {
        Open transfer = open.get(AdminRoutes.required("id", request.id()));
        if (transfer == null || !kind.isInstance(transfer.end)) {
            throw new UserError("the origin has restarted, or the copy was idle for too long; run the command again");
        }
        synchronized (transfer) {
            transfer.steps++;
            return work.apply(kind.cast(transfer.end));
        }
    }

    private boolean close(String id) {
        Open transfer = open.remove(id);
        if (transfer != null) {
            room.release();
            try {
                transfer.end.close();
            } catch (Exception e) {
                throw new IllegalStateException(e);
            }
        }
        return transfer != null;
    }
}
