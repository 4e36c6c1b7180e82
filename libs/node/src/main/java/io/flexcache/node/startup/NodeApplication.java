package io.flexcache.node.startup;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.NodeInfo;
import io.flexcache.admin.folder.AdminFile;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.text.Addresses;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.command.ProductVersion;
import io.flexcache.node.admin.AdminRoutes;
import io.flexcache.node.admin.AdminServer;
import io.flexcache.node.admin.NodeRoutes;
import io.flexcache.node.identity.NodeIdentity;
import io.flexcache.node.metrics.StatusMetrics;
import io.flexcache.node.protocol.Protocols;
import io.flexcache.node.settings.LiveSettings;
import io.flexcache.node.stop.OrderlyStop;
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
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.logging.Logger;
import java.util.stream.Stream;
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

        Protocols protocols = command.protocols;
        protocols.start(node.volume(), node.identities(), settings, registry, opened::push);
        var identity = new NodeIdentity(
                node.identities(),
                Stream.concat(Stream.of(node.userSources()), protocols.identityParts().stream())
                        .toList());
        opened.push(identity);
        var stop = new OrderlyStop(terms, node.departure(), protocols.clients(), OrderlyStop.Clock.REAL);
        shutdown.holdFor(terms.timeout());

        InetAddress host = wanted.getAddress();
        var admin = new InetSocketAddress(host, port);
        var live = new LiveSettings(
                command.data,
                command.role(),
                settings,
                node.apply().andThen(node.folder()::apply).andThen(protocols::apply));
        String peering = node.peering() == null ? null : Addresses.format(node.peering());
        Function<Settings, NodeInfo> info = now -> new NodeInfo(
                command.role(),
                ProductVersion.current(),
                Addresses.format(protocols.nfsAddress()),
                peering,
                Addresses.format(admin),
                now.asMap(),
                stop.awaited(),
                protocols.smbAddress().map(Addresses::format).orElse(null));
        var routes = new AdminRoutes(
                router, command.role(), token, () -> live.current().isOn(Setting.REQUIRE_ADMIN_TLS));
        NodeRoutes.add(routes, command.data, info, live, stop);
        node.surface().addRoutes(routes);
        identity.addRoutes(routes);
        identity.publish(registry);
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
        LOG.info("The %s serves %s, admin on %s%s"
                .formatted(
                        command.role(),
                        protocols.describe(),
                        Addresses.format(admin),
                        peering == null ? "" : ", peering on " + peering));
        return stop;
    }
}
