package io.flexcache.e2e.cluster;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.Container;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.IdentityStatus;
import io.flexcache.admin.api.IssuedOffer;
import io.flexcache.admin.api.NodeInfo;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.api.Tokens;
import io.flexcache.admin.settings.Settings;
import io.flexcache.crds.Names;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.cluster.pod.Image;
import io.flexcache.node.admin.AdminServer;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;

/**
 * An image whose nodes only answer the admin API, with what the test tells them to. It is for states that a real node
 * cannot be put in at will, and for more nodes than one machine can run.
 */
final class ImitatedNodes implements Image, AutoCloseable {
    private final Vertx vertx = Vertx.vertx();
    private final AtomicReference<ObjectNode> cacheChanges = new AtomicReference<>(Json.object());

    /** Fields of {@link CacheStatus} that every cache reports from now on. */
    void cachesReport(String json) {
        cacheChanges.set(Json.parse(json));
    }

    @Override
    public Container start(List<String> arguments, Map<String, String> environment, Path log) {
        Role role = arguments.getFirst().equals("origin") ? Role.ORIGIN : Role.CACHE;
        var settings = new ConcurrentHashMap<>(Settings.defaults(role).asMap());
        var left = new AtomicBoolean();
        HttpServer server = AdminServer.start(
                vertx,
                new InetSocketAddress(environment.get("POD_IP"), Names.ADMIN_PORT),
                token(arguments),
                request -> request.body().onSuccess(body -> {
                    Object answer = switch (request.path()) {
                        case "/v1/origin/status" ->
                            Map.of("volumeId", "imitated", "freeBytes", 1L << 30, "caches", List.of());
                        case "/v1/origin/offer" ->
                            new IssuedOffer(Tokens.random(), Instant.now().plus(Duration.ofDays(2)));
                        case "/v1/identity" -> new IdentityStatus(0, 0, "", List.of());
                        case "/v1/cache/status" -> cacheStatus(left.get());
                        case "/v1/cache/leave" -> left.getAndSet(true);
                        case "/v1/replicas" -> {
                            request.response().setStatusCode(404);
                            yield Map.of();
                        }
                        default -> {
                            if (request.path().equals("/v1/settings")) {
                                settings.putAll(Settings.changesIn(Json.parse(body.toString())));
                            }
                            yield new NodeInfo(role, "imitated", "", null, "", settings);
                        }
                    };
                    request.response().end(AdminJson.write(answer));
                }));
        return Container.lasting(server::close);
    }

    private static String token(List<String> arguments) {
        String flag = "--token-file=";
        String file = arguments.stream()
                .filter(each -> each.startsWith(flag))
                .findFirst()
                .orElseThrow()
                .substring(flag.length());
        try {
            return Files.readString(Path.of(file)).strip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private ObjectNode cacheStatus(boolean left) {
        return Json.parse("""
                        {"id": "imitated", "connected": %s, "connection": {"code": "%s", "message": "Imitated."},
                         "writeback": {"code": "Disabled", "message": "Imitated."}}""".formatted(!left, left ? "Left" : "Connected")).setAll(cacheChanges.get());
    }

    @Override
    public void close() {
        vertx.close().toCompletionStage().toCompletableFuture().join();
    }
}
