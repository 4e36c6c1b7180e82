package io.flexcache.e2e.cluster.api;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Streams changes to one client, over a WebSocket. */
final class Watch {
    private Watch() {}

    static void serve(ObjectStore store, ApiRequest request, HttpServerRequest http) {
        http.toWebSocket().onSuccess(socket -> {
            Runnable stop = follow(store, request, http, socket::writeTextMessage);
            socket.exceptionHandler(_ -> stop.run()).closeHandler(_ -> stop.run());
        });
    }

    private static Runnable follow(
            ObjectStore store, ApiRequest request, HttpServerRequest http, Consumer<String> client) {
        String labels = http.getParam("labelSelector");
        String fields = http.getParam("fieldSelector");
        long after = Long.parseLong("0" + http.getParam("resourceVersion", ""));
        var context = requireNonNull(Vertx.currentContext());
        BiConsumer<String, JsonNode> send = (type, object) -> context.runOnContext(_ -> client.accept(
                Json.object().put("type", type).set("object", object).toString()));
        try {
            return store.watch(request.kind(), after, change -> {
                ObjectNode before = change.before();
                boolean wasCovered = before != null && request.covers(before, labels, fields);
                if (change.after() != null && request.covers(change.after(), labels, fields)) {
                    send.accept(wasCovered ? "MODIFIED" : "ADDED", change.after());
                } else if (before != null && wasCovered) {
                    ObjectNode last = before.deepCopy();
                    last.withObject("/metadata").put("resourceVersion", Long.toString(change.version()));
                    send.accept("DELETED", last);
                }
            });
        } catch (ApiRefusal e) {
            send.accept("ERROR", e.status());
            return () -> {};
        }
    }
}
