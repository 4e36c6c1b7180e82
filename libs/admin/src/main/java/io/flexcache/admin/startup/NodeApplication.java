package io.flexcache.admin.startup;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.api.NodeInfo;
import io.flexcache.admin.api.SettingSwap;
import io.flexcache.admin.audit.AuditFiles;
import io.flexcache.admin.folder.AdminFile;
import io.flexcache.admin.server.AdminRoutes;
import io.flexcache.admin.server.AdminServer;
import io.flexcache.admin.server.StatusMetrics;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.stop.OrderlyStop;
import io.flexcache.admin.text.Addresses;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.volume.UserError;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import jakarta.inject.Inject;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The life of a node inside Quarkus. There is one in a process. */
public class NodeApplication implements QuarkusApplication {
    private static final Logger LOG = Logger.getLogger(NodeApplication.class.getName());

    // Quarkus makes the instance, so the parsed flags can only reach it this way.
    private static volatile @Nullable NodeCommand launched;

    private final Router router;
    private final MeterRegistry registry;
    private final NodeHealth health;
    private final ShutdownHold shutdown;
    private final Vertx vertx;

    @Inject
    NodeApplication(Router router, MeterRegistry registry, NodeHealth health, ShutdownHold shutdown, Vertx vertx) {
        this.router = router;
        this.registry = registry;
        this.health = health;
        this.shutdown = shutdown;
        this.vertx = vertx;
    }

    static int run(NodeCommand command) {
        launched = command;
        // AdminServer serves Quarkus' routes, since Quarkus' own server cannot speak TLS and plain HTTP on one port.
        System.setProperty("quarkus.http.host-enabled", "false");
        System.setProperty(
                "quarkus.log.console.json.enabled", Boolean.toString(command.logFormat == NodeCommand.LogFormat.JSON));
        var status = new AtomicInteger();
        Quarkus.run(NodeApplication.class, (code, _) -> status.set(code));
        return status.get();
    }

    @Override
    public int run(String... args) throws Exception {
        Deque<AutoCloseable> opened = new ArrayDeque<>();
        try {
            OrderlyStop stop = serve(requireNonNull(launched), opened);
            Quarkus.waitForExit();
            stop.run();
            return 0;
        } catch (UserError e) {
            ErrorLine.print(new PrintWriter(System.err, true, StandardCharsets.UTF_8), String.valueOf(e.getMessage()));
            return 1;
        } finally {
            try (shutdown) {
                for (AutoCloseable part : opened) {
                    part.close();
                }
            }
        }
    }

    private OrderlyStop serve(NodeCommand command, Deque<AutoCloseable> opened) {
        Settings settings = command.settings();
        String token = command.token();
        OrderlyStop.Terms terms = command.stop.terms();
        InetSocketAddress wanted = Addresses.parse(command.admin);
        int port = AdminServer.start(vertx, wanted, token, router).actualPort();
        RunningNode node = command.start(settings, registry, opened::push);

        var stop = new OrderlyStop(terms, node.departure(), node.clients(), OrderlyStop.Clock.REAL);
        shutdown.holdFor(terms.timeout());
        InetAddress host = wanted.getAddress();
        var admin = new InetSocketAddress(host, port);
        var live = new LiveSettings(command.data, command.role(), node, admin, settings, stop::awaited);
        var routes = new AdminRoutes(router, command.role(), token, live::requiresTls);
        routes.get("/v1/node", _ -> completedFuture(live.describe()));
        routes.post("/v1/settings", JsonNode.class, json -> completedFuture(live.change(Settings.changesIn(json))));
        routes.post(
                "/v1/settings/swap",
                SettingSwap.class,
                swap -> completedFuture(live.swap(swap.name(), swap.expected(), swap.value())));
        routes.get(
                "/v1/audit",
                request -> completedFuture(AuditFiles.tail(
                        command.data, AdminRoutes.count(request, "lines", 100, AuditFiles.MAX_TAIL_LINES))));
        routes.post("/v1/stop/release", JsonNode.class, json -> {
            // Taken as false, a missing or misspelt word would pass for a choice.
            if (!json.path("comesBack").isBoolean()) {
                throw new UserError("the request needs \"comesBack\", true or false");
            }
            stop.release(json.path("comesBack").booleanValue());
            return completedFuture(Map.of());
        });
        node.surface().addRoutes(routes);
        var metrics = new StatusMetrics<>(node.surface());
        metrics.publish(registry);

        var dialled = host.isAnyLocalAddress()
                ? new InetSocketAddress(InetAddress.getLoopbackAddress(), admin.getPort())
                : admin;
        try {
            new AdminFile(Addresses.format(dialled), token, true).write(command.data);
        } catch (UserError e) {
            // A full disk must not keep the node from serving reads, and the removals that make room.
            LOG.warning("Commands with --data will not find this node: " + e.getMessage());
        }
        health.serving(metrics::problem);
        NodeInfo info = live.describe();
        LOG.info("The %s serves NFS on %s%s, admin on %s%s"
                .formatted(
                        info.role(),
                        info.nfsAddress(),
                        settings.text(Setting.JUNCTION_PATH),
                        info.adminAddress(),
                        info.peeringAddress() == null ? "" : ", peering on " + info.peeringAddress()));
        return stop;
    }
}
