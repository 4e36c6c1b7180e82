package io.flexcache.node.admin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.client.Transport;
import io.flexcache.volume.UserError;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Semaphore;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** JSON routes under /v1, all behind the token. Handlers run on worker threads, so they may touch the disk. */
public final class AdminRoutes {
    static final int MAX_BODY_BYTES = 64 * 1024;
    static final int MAX_OPEN_REQUESTS = 128;
    private static final String TRANSFER_PATH = "/v1/origin/transfer/write";
    public static final String BACKUPS_PATH = "/v1/origin/backups";

    private static final int MAX_LARGE_BYTES = 8 << 20;
    private static final Logger LOG = Logger.getLogger(AdminRoutes.class.getName());

    private final Router router;
    private final Semaphore openRequests = new Semaphore(MAX_OPEN_REQUESTS);

    public AdminRoutes(Router router, Role role, String token) {
        this(router, role, token, () -> false);
    }

    public AdminRoutes(Router router, Role role, String token, BooleanSupplier requiresTls) {
        this.router = router;

        router.route("/v1/*").order(-2).handler(context -> {
            if (requiresTls.getAsBoolean() && !context.request().isSSL()) {
                refuse(
                        context,
                        403,
                        "this node has requireAdminTls set, and the request came as plain HTTP; use https, or a newer flexcache command");
            } else if (AdminToken.isShown(token, context.request())) {
                context.next();
            } else {
                refuse(
                        context,
                        401,
                        "the admin token is missing or wrong; it goes in the header " + AdminJson.TOKEN_HEADER);
            }
        });
        BodyHandler small = BodyHandler.create(false).setBodyLimit(MAX_BODY_BYTES);
        BodyHandler large = BodyHandler.create(false).setBodyLimit(MAX_LARGE_BYTES);
        router.route("/v1/*")
                .order(-1)
                .handler(context -> (mayBeLarge(context) ? large : small).handle(context))
                .failureHandler(context -> refuse(
                        context,
                        Math.max(context.statusCode(), 400),
                        "the request is malformed, or larger than %d bytes"
                                .formatted(mayBeLarge(context) ? MAX_LARGE_BYTES : MAX_BODY_BYTES)));
        Role other = role == Role.ORIGIN ? Role.CACHE : Role.ORIGIN;
        router.route("/v1/" + other + "/*")
                .handler(context ->
                        refuse(context, 404, "this node is the %s; run that command at the %s".formatted(role, other)));
    }

    /** A request about backups may carry a whole bundle of authorities. */
    private static boolean mayBeLarge(RoutingContext context) {
        String path = String.valueOf(context.request().path());
        return path.equals(TRANSFER_PATH) || path.startsWith(BACKUPS_PATH);
    }

    /** Has what answers elsewhere take some requests, by their paths. It gets a null body for a GET, and may block. */
    public void divert(Predicate<String> taken, BiFunction<String, @Nullable String, Transport.Reply> elsewhere) {
        router.route("/v1/*").handler(context -> {
            if (!taken.test(context.normalizedPath())) {
                context.next();
                return;
            }
            String uri = context.request().uri();
            String body = context.request().method().equals(HttpMethod.GET)
                    ? null
                    : requireNonNullElse(context.body().asString(), "");
            answer(
                    context,
                    () -> CompletableFuture.supplyAsync(() -> elsewhere.apply(uri, body), Thread::startVirtualThread));
        });
    }

    public void get(String path, Function<HttpServerRequest, CompletableFuture<?>> handler) {
        router.get(path).blockingHandler(context -> answer(context, () -> handler.apply(context.request())), false);
    }

    public <T> void post(String path, Class<T> type, Function<T, CompletableFuture<?>> handler) {
        router.post(path).blockingHandler(context -> answer(context, () -> handler.apply(body(context, type))), false);
    }

    /** JSON can leave out a field that the record says is never null. */
    public static String required(String field, @Nullable String value) {
        if (value == null || value.isEmpty()) {
            throw new UserError("the request needs \"%s\"".formatted(field));
        }
        return value;
    }

    /** A query's parameter that counts something. */
    public static int count(HttpServerRequest request, String name, int otherwise, int most) {
        String text = request.getParam(name, Integer.toString(otherwise));
        int count = text.matches("\\d{1,9}") ? Integer.parseInt(text) : 0;
        if (count < 1 || count > most) {
            throw new UserError("%s must be from 1 to %d".formatted(name, most));
        }
        return count;
    }

    private static <T> T body(RoutingContext context, Class<T> type) {
        try {
            T body = AdminJson.MAPPER.readValue(
                    context.body().isEmpty() ? "{}" : context.body().asString(), type);
            if (body == null) {
                throw new UserError("the request must be a JSON object");
            }
            return body;
        } catch (JsonProcessingException e) {
            throw new UserError("the request is not the JSON expected: " + e.getOriginalMessage(), e);
        }
    }

    private void answer(RoutingContext context, Supplier<CompletableFuture<?>> work) {
        if (!openRequests.tryAcquire()) {
            refuse(context, 429, "%d admin requests are already waiting; try again later".formatted(MAX_OPEN_REQUESTS));
            return;
        }
        CompletableFuture<?> result;
        try {
            result = work.get();
        } catch (RuntimeException e) {
            result = failedFuture(e);
        }
        // The node's own thread completes these futures, and encoding a long list is not its work.
        var _ = result.whenCompleteAsync((value, failure) -> {
            openRequests.release();
            if (value instanceof Transport.Reply reply) {
                sendJson(context, reply.status(), reply.body());
            } else if (failure == null) {
                send(context, 200, value == null ? Map.of() : value);
            } else {
                fail(context, failure instanceof CompletionException ? requireNonNull(failure.getCause()) : failure);
            }
        });
    }

    private static void fail(RoutingContext context, Throwable failure) {
        if (failure instanceof UserError) {
            refuse(context, 400, String.valueOf(failure.getMessage()));
        } else {
            LOG.log(Level.WARNING, "An admin request failed", failure);
            refuse(context, 500, "the node failed: " + failure);
        }
    }

    private static void refuse(RoutingContext context, int status, String message) {
        send(context, status, new AdminJson.Refusal(message));
    }

    private static void send(RoutingContext context, int status, Object body) {
        sendJson(context, status, AdminJson.write(body));
    }

    private static void sendJson(RoutingContext context, int status, String json) {
        context.response()
                .setStatusCode(status)
                .putHeader("Content-Type", "application/json")
                .end(json);
    }
}
