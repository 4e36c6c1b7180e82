package io.flexcache.node.admin;

import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.api.SalvageRequest;
import io.flexcache.admin.api.Tokens;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.client.DirectTransport;
import io.flexcache.volume.UserError;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import io.vertx.ext.web.Router;
import java.time.Duration;
import java.util.ArrayList;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AdminRoutesTest {
    private static final String TOKEN = Tokens.random();
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final Vertx vertx = Vertx.vertx();
    private final CompletableFuture<Void> flushed = new CompletableFuture<>();
    private final AtomicInteger flushes = new AtomicInteger();
    private String address;

    @BeforeEach
    void serve() {
        Router router = Router.router(vertx);
        var routes = new AdminRoutes(router, Role.CACHE, TOKEN);
        routes.post("/v1/cache/flush", JsonNode.class, _ -> {
            flushes.incrementAndGet();
            return flushed;
        });
        routes.post(
                "/v1/cache/salvage",
                SalvageRequest.class,
                request -> failedFuture(new UserError("cannot write " + request.folder())));
        HttpServer server = vertx.createHttpServer()
                .requestHandler(router)
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .join();
        address = "127.0.0.1:" + server.actualPort();
    }

    @AfterEach
    void stop() {
        vertx.close().toCompletionStage().toCompletableFuture().join();
    }

    private AdminClient client(String token) {
        return new AdminClient(new DirectTransport(address, token));
    }

    @Test
    void nothingRunsWithoutTheToken() {
        assertThatThrownBy(client("wrong")::flush).hasMessageContaining("token is missing or wrong");
        assertThat(flushes).hasValue(0);
    }

    @Test
    void theNodesOwnWordsReachTheCaller() {
        assertThatThrownBy(() -> client(TOKEN).salvage("/x"))
                .isInstanceOf(UserError.class)
                .hasMessage("cannot write /x");
    }

    @Test
    void aCommandForTheOtherRoleSaysWhereToRunIt() {
        assertThatThrownBy(client(TOKEN)::originStatus)
                .hasMessage("this node is the cache; run that command at the origin");
    }

    @Test
    void malformedAndOversizedBodiesAreRefused() throws Exception {
        var transport = new DirectTransport(address, TOKEN);
        assertThat(transport.send("/v1/cache/salvage", "{", PATIENCE).status()).isEqualTo(400);
        assertThat(transport.send("/v1/cache/salvage", "null", PATIENCE).status())
                .isEqualTo(400);
        String large = " ".repeat(AdminRoutes.MAX_BODY_BYTES + 1);
        assertThat(transport.send("/v1/cache/salvage", large, PATIENCE).status())
                .isEqualTo(413);
    }

    @Test
    void waitingRequestsAreBounded() throws Exception {
        try (ExecutorService callers = Executors.newVirtualThreadPerTaskExecutor()) {
            var waiting = new ArrayList<Future<?>>();
            try {
                for (int i = 0; i < AdminRoutes.MAX_OPEN_REQUESTS; i++) {
                    waiting.add(callers.submit(client(TOKEN)::flush));
                    await().atMost(PATIENCE)
                            .pollInterval(Duration.ofMillis(1))
                            .until(() -> flushes.get() == waiting.size());
                }
                assertThatThrownBy(client(TOKEN)::flush).hasMessageContaining("already waiting");
            } finally {
                flushed.complete(null);
            }
            for (Future<?> call : waiting) {
                call.get();
            }
        }
    }
}
