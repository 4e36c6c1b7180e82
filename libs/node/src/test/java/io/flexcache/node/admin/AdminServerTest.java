package io.flexcache.node.admin;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.api.Tokens;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.client.DirectTransport;
import io.flexcache.admin.client.TlsTransport;
import io.flexcache.volume.UserError;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class AdminServerTest {
    private static final String TOKEN = Tokens.random();
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    private final Vertx vertx = Vertx.vertx();
    private final Router router = Router.router(vertx);
    private final AtomicBoolean requiresTls = new AtomicBoolean();
    private final AtomicInteger pages = new AtomicInteger();

    /** For each request that carried a token, whether it came under TLS. */
    private final List<Boolean> tokensSeen = new CopyOnWriteArrayList<>();

    private int port;

    @BeforeEach
    void serve() {
        router.route().order(-10).handler(context -> {
            if (!requireNonNullElse(context.request().getHeader(AdminJson.TOKEN_HEADER), "")
                    .isEmpty()) {
                tokensSeen.add(context.request().isSSL());
            }
            context.next();
        });
        new AdminRoutes(router, Role.CACHE, TOKEN, requiresTls::get)
                .post("/v1/cache/flush", JsonNode.class, _ -> completedFuture(Map.of()));
        router.get("/q/metrics").handler(context -> {
            pages.incrementAndGet();
            context.end("x".repeat(100_000));
        });
        port = AdminServer.start(vertx, ANY_PORT, TOKEN, router).actualPort();
    }

    @AfterEach
    void stop() {
        vertx.close().toCompletionStage().toCompletableFuture().join();
    }

    private String address() {
        return "127.0.0.1:" + port;
    }

    private Socket socket() throws IOException {
        var socket = new Socket(ANY_PORT.getAddress(), port);
        socket.setSoTimeout((int) PATIENCE.toMillis());
        return socket;
    }

    @Test
    void tokenGoesUnderTlsAndAReleasedClientIsServedOnTheSamePort() {
        new AdminClient(TlsTransport.ifOffered(address(), TOKEN)).flush();
        new AdminClient(new DirectTransport(address(), TOKEN)).flush();
        assertThat(tokensSeen).containsExactly(true, false);
    }

    @Test
    void serverThatDoesNotHaveTheTokenNeverSeesIt() {
        assertThatThrownBy(new AdminClient(TlsTransport.ifOffered(address(), Tokens.random()))::flush)
                .isInstanceOf(UserError.class)
                .hasMessageContaining("the admin token is wrong, or another server has this address");
        assertThat(tokensSeen).isEmpty();
    }

    @Test
    void releasedNodeIsReachedInPlainHttpUnlessTheCallerInsists() {
        port = vertx.createHttpServer()
                .requestHandler(router)
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .join()
                .actualPort();
        assertThatThrownBy(new AdminClient(new TlsTransport(address(), TOKEN))::flush)
                .isInstanceOf(UserError.class);
        assertThat(tokensSeen).isEmpty();
        new AdminClient(TlsTransport.ifOffered(address(), TOKEN)).flush();
        assertThat(tokensSeen).containsExactly(false);
    }

    @Test
    void settingRefusesPlainHttpForAllButTheOpenPages() throws Exception {
        requiresTls.set(true);
        var plain = new DirectTransport(address(), TOKEN);
        assertThatThrownBy(new AdminClient(plain)::flush).hasMessageContaining("requireAdminTls");
        assertThat(plain.send("/q/../v1/cache/flush", "{}", PATIENCE).status()).isEqualTo(403);
        assertThat(plain.send("/q/metrics", null, PATIENCE).status()).isEqualTo(200);
        new AdminClient(TlsTransport.ifOffered(address(), TOKEN)).flush();
    }

    @Test
    void idleStrangersAreBoundedAndKeepNobodyOut() throws IOException {
        var idle = new ArrayList<Socket>();
        try {
            while (idle.size() <= AdminServer.MAX_STRANGERS) {
                idle.add(socket());
            }
            assertThat(idle.getFirst().getInputStream().read()).isEqualTo(-1);
            new AdminClient(new TlsTransport(address(), TOKEN)).flush();
        } finally {
            for (Socket socket : idle) {
                socket.close();
            }
        }
    }

    @Test
    void strangerThatAsksWithoutReadingIsDropped() throws IOException {
        byte[] request = "GET /q/metrics HTTP/1.1\r\nHost: node\r\n\r\n".getBytes(StandardCharsets.US_ASCII);
        try (Socket socket = socket()) {
            assertThatThrownBy(() -> {
                        while (pages.get() < 1000) {
                            socket.getOutputStream().write(request);
                        }
                    })
                    .isInstanceOf(IOException.class);
        }
    }

    @Test
    void takenPortIsOneLineThatNamesIt() throws IOException {
        try (var taken = new ServerSocket(0, 1, ANY_PORT.getAddress())) {
            var address = new InetSocketAddress(ANY_PORT.getAddress(), taken.getLocalPort());
            assertThatThrownBy(() -> AdminServer.start(vertx, address, TOKEN, router))
                    .isInstanceOf(UserError.class)
                    .hasMessageContaining(":" + address.getPort() + ": Address already in use");
        }
    }
}
