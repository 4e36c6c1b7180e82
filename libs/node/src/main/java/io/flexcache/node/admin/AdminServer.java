package io.flexcache.node.admin;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.text.Addresses;
import io.flexcache.volume.UserError;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.ssl.OptionalSslHandler;
import io.netty.handler.ssl.SslContext;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.impl.ConnectionBase;
import java.net.InetSocketAddress;
import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.concurrent.CompletionException;
import java.util.logging.Logger;

/**
 * The admin port, which speaks both TLS and plain HTTP and tells them apart by a connection's first bytes. It bounds what
 * callers without the token can hold. Its handlers run on one event loop.
 */
public final class AdminServer {
    /** Connections that have not shown the token. One more closes the oldest, so that they cannot keep a probe out. */
    static final int MAX_STRANGERS = 256;

    private static final Logger LOG = Logger.getLogger(AdminServer.class.getName());

    private final String token;
    private final SslContext tls;
    private final Handler<HttpServerRequest> routes;
    private final SequencedSet<Channel> strangers = new LinkedHashSet<>();

    private AdminServer(String token, Handler<HttpServerRequest> routes) {
        this.token = token;
        this.routes = routes;
        tls = AdminCertificate.context(token);
    }

    /** Returns once it listens, or throws a {@link UserError} that says why it cannot. */
    public static HttpServer start(
            Vertx vertx, InetSocketAddress address, String token, Handler<HttpServerRequest> routes) {
        var server = new AdminServer(token, routes);
        try {
            return vertx.createHttpServer(new HttpServerOptions().setHttp2ClearTextEnabled(false))
                    .connectionHandler(server::accept)
                    .requestHandler(server::serve)
                    .listen(address.getPort(), address.getAddress().getHostAddress())
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join();
        } catch (CompletionException e) {
            throw new UserError(
                    "cannot serve the admin API on %s: %s; choose another address with --admin"
                            .formatted(
                                    Addresses.format(address),
                                    requireNonNullElse(e.getCause(), e).getMessage()),
                    e);
        }
    }

    /** Vert.x offers one protocol for each port, and no public way to its channel. */
    private static Channel channel(HttpConnection connection) {
        return ((ConnectionBase) connection).channel();
    }

    private void accept(HttpConnection connection) {
        Channel channel = channel(connection);
        channel.pipeline().addFirst(new OptionalSslHandler(tls));
        connection.exceptionHandler(failure -> {
            LOG.fine(() -> "Closing the admin connection from " + channel.remoteAddress() + ": " + failure);
            drop(channel);
        });
        connection.closeHandler(_ -> strangers.remove(channel));
        strangers.add(channel);
        if (strangers.size() > MAX_STRANGERS) {
            drop(strangers.removeFirst());
        }
    }

    private void serve(HttpServerRequest request) {
        Channel channel = channel(request.connection());

        if (AdminToken.isShown(token, request)) {
            strangers.remove(channel);
        }
        if (!channel.isWritable() || !channel.isOpen()) {
            // It asks without reading the answers, which would pile up here.
            drop(channel);
        } else if (AdminJson.TLS_PATH.equals(request.path())) {
            request.response().putHeader("Content-Type", "application/json").end("{\"tls\":true}");
        } else {
            routes.handle(request);
        }
    }

    /** Closes beneath the handlers, which would first wait for the caller to read what has been written. */
    private static void drop(Channel channel) {
        ChannelHandlerContext first = channel.pipeline().firstContext();
        var _ = first == null ? channel.close() : first.close();
    }
}
