package io.flexcache.e2e.cluster.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.zjsonpatch.JsonPatch;
import io.fabric8.zjsonpatch.JsonPatchException;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.Tokens;
import io.flexcache.admin.client.DirectTransport;
import io.flexcache.admin.client.TlsTransport;
import io.flexcache.admin.client.Transport;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Serves the store over HTTP on loopback. Clients send no credentials without TLS, so the secret is the first part of
 * the URL's path. Any thread may call it.
 */
public final class ApiServer implements AutoCloseable {
    private static final Pattern SECRET_AND_PATH = Pattern.compile("/([0-9a-f]+)(/.*?)/?");
    private static final String ANYTHING = """
            {"resourceRules": [{"apiGroups": ["*"], "resources": ["*"], "verbs": ["*"]}]}""";

    private final ObjectStore store;
    private final Vertx vertx = Vertx.vertx(new VertxOptions()
            .setEventLoopPoolSize(1)
            .setUseDaemonThread(true)
            .setBlockedThreadCheckInterval(Duration.ofHours(1).toMillis())
            .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
    private final HttpServer server;
    private final String secret = Tokens.random();
    private volatile Consumer<ApiRequest> auditor = _ -> {};

    public ApiServer(ObjectStore store) {
        this.store = store;
        server = vertx.createHttpServer(
                        new HttpServerOptions().setHttp2ClearTextEnabled(false).setMaxWebSocketMessageSize(4 << 20))
                .requestHandler(this::receive)
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .join();
    }

    public String url() {
        return "http://127.0.0.1:%d/%s".formatted(server.actualPort(), secret);
    }

    /** Hears of each request. */
    public void audit(Consumer<ApiRequest> auditor) {
        this.auditor = auditor;
    }

    private void receive(HttpServerRequest http) {
        if (http.method().equals(HttpMethod.GET)) {
            answer(http, "");
        } else {
            http.body().onSuccess(body -> answer(http, body.toString()));
        }
    }

    private void answer(HttpServerRequest http, String body) {
        try {
            Matcher url = SECRET_AND_PATH.matcher(http.path());
            if (!url.matches() || !url.group(1).equals(secret)) {
                throw new ApiRefusal(401, "Unauthorized", "use the local cluster's kubeconfig");
            }
            String path = url.group(2);
            serve(
                    ApiRequest.parse(store.kinds(), http.method().name(), path, "true".equals(http.getParam("watch")))
                            .orElseThrow(() -> ApiRefusal.notFound(path)),
                    http,
                    body);
        } catch (ApiRefusal e) {
            send(http, e.code(), e.status().toString());
        }
    }

    private void serve(ApiRequest request, HttpServerRequest http, String body) {
        auditor.accept(request);
        if (request.verb().equals("watch")) {
            Watch.serve(store, request, http);
        } else if (request.resource().equals("pods/proxy")) {
            proxy(request, http, body);
        } else if (request.kind().equals(ApiKind.RULES_REVIEW)) {
            // Leader election asks what it may do, and here that is anything.
            send(http, 201, Json.parse(body).set("status", Json.parse(ANYTHING)).toString());
        } else {
            synchronized (store) {
                send(
                        http,
                        request.verb().equals("create") ? 201 : 200,
                        run(request, http, body).toString());
            }
        }
    }

    private JsonNode run(ApiRequest request, HttpServerRequest http, String body) {
        ApiKind kind = request.kind();
        boolean status = request.rest().equals("status");
        Supplier<ObjectNode> stored = () -> store.get(kind, request.namespace(), request.name())
                .orElseThrow(() -> ApiRefusal.notFound("%s \"%s\"".formatted(kind.plural(), request.name())));
        return switch (request.verb()) {
            case "get" -> stored.get();
            case "create" -> store.create(kind, request.namespace(), Json.parse(body));
            case "update" -> store.update(kind, stored.get(), Json.parse(body), status);
            case "patch" ->
                store.update(
                        kind,
                        stored.get(),
                        patched(stored.get(), String.valueOf(http.getHeader("Content-Type")), body),
                        status);
            case "delete" -> {
                ObjectNode object = stored.get();
                store.delete(kind, object);
                yield object;
            }
            default -> {
                ObjectNode list =
                        Json.object().put("apiVersion", kind.apiVersion()).put("kind", kind.kind() + "List");
                list.putObject("metadata").put("resourceVersion", Long.toString(store.version()));
                store.list(kind).stream()
                        .filter(object ->
                                request.covers(object, http.getParam("labelSelector"), http.getParam("fieldSelector")))
                        .forEach(list.putArray("items")::add);
                yield list;
            }
        };
    }

    private static ObjectNode patched(ObjectNode object, String type, String patch) {
        if (type.contains("merge-patch")) {
            return (ObjectNode) Json.merge(object.deepCopy(), Json.parse(patch));
        }
        if (!type.contains("json-patch")) {
            throw new ApiRefusal(415, "UnsupportedMediaType", "the local cluster has no server-side apply");
        }
        try {
            return (ObjectNode) JsonPatch.apply(AdminJson.MAPPER.readTree(patch), object);
        } catch (JsonProcessingException | JsonPatchException e) {
            throw new ApiRefusal(422, "Invalid", String.valueOf(e.getMessage()));
        }
    }

    private void proxy(ApiRequest request, HttpServerRequest http, String body) {
        boolean tls = request.name().startsWith("https:");
        String[] podAndPort = request.name().replaceFirst("^https?:", "").split(":", 2);
        ObjectNode pod = store.get(ApiKind.POD, request.namespace(), podAndPort[0])
                .filter(Json::isReady)
                .orElseThrow(() -> ApiRefusal.notFound("ready pod " + podAndPort[0]));
        String address = pod.at("/status/podIP").asText() + ":" + podAndPort[1];
        String token = requireNonNullElse(http.getHeader(AdminJson.TOKEN_HEADER), "");
        Transport transport = tls ? new TlsTransport(address, token) : new DirectTransport(address, token);
        String path = request.rest().substring("proxy".length()) + (http.query() == null ? "" : "?" + http.query());
        vertx.executeBlocking(() -> transport.send(path, request.isWrite() ? body : null, Duration.ofHours(1)), false)
                .onSuccess(reply -> send(http, reply.status(), reply.body()))
                .onFailure(failure -> send(http, 503, failure.toString()));
    }

    private static void send(HttpServerRequest http, int code, String body) {
        http.response()
                .setStatusCode(code)
                .putHeader("Content-Type", "application/json")
                .end(body);
    }

    @Override
    public void close() {
        vertx.close().toCompletionStage().toCompletableFuture().join();
    }
}
