package io.flexcache.node.startup;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.NodeInfo;
import io.flexcache.admin.client.TlsTransport;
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
import io.flexcache.node.replica.ReplicaMetrics;
import io.flexcache.node.replica.ReplicaRoutes;
import io.flexcache.node.replica.SalvageNote;
import io.flexcache.node.settings.LiveSettings;
import io.flexcache.node.settings.SettingsFile;
import io.flexcache.node.stop.OrderlyStop;
import io.flexcache.replication.relay.Door;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.volume.UserError;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import jakarta.inject.Inject;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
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
    private volatile BooleanSupplier requiresTls = () -> false;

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
            NodeCommand command = requireNonNull(launched);
            command.replicas.rehearseIfAsked();
            live(command, opened);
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

    /** The admin address, with the port that was bound. */
    private record Admin(AdminRoutes routes, InetSocketAddress address, String token) {
        String dialled() {
            return Addresses.format(Door.inside(address));
        }

        void announce(Path data) {
            try {
                new AdminFile(dialled(), token, true).write(data);
            } catch (UserError e) {
                // A full disk must not keep the node from serving reads, and the removals that make room.
                LOG.warning("Commands with --data will not find this node: " + e.getMessage());
            }
        }
    }

    private void live(NodeCommand command, Deque<AutoCloseable> opened) {
        var alone = new Succession.Alone(command);
        Settings first = alone.settings();
        String token = command.token();
        OrderlyStop.Terms terms = command.stop.terms();
        Optional<InTurn> inTurn = command.replicas
                .setup(command.data, command::openFolder, command.doors())
                .map(setup -> new InTurn(command, setup));
        Succession succession = inTurn.isPresent() ? inTurn.get() : alone;
        opened.push(succession);
        requiresTls = inTurn.isPresent()
                ? () -> first.isOn(Setting.REQUIRE_ADMIN_TLS)
                        || SettingsFile.stored(command.data, command.role()).isOn(Setting.REQUIRE_ADMIN_TLS)
                : () -> first.isOn(Setting.REQUIRE_ADMIN_TLS);
        var routes = new AdminRoutes(router, command.role(), token, () -> requiresTls.getAsBoolean());
        inTurn.ifPresent(turn -> ReplicaRoutes.add(routes, turn.replica(), new SalvageNote(command.data)));
        InetSocketAddress wanted = Addresses.parse(command.admin);
        int port = AdminServer.start(vertx, wanted, token, router).actualPort();
        var admin = new Admin(routes, new InetSocketAddress(wanted.getAddress(), port), token);
        command.prepare(command.keys.files(), inTurn.isPresent());
        inTurn.ifPresent(turn -> {
            turn.open(new TlsTransport(admin.dialled(), token), terms.timeout());
            shutdown.holdFor(terms.timeout());
            ReplicaMetrics.publish(turn.replica(), registry);
            health.following(turn.replica()::isReady);
            admin.announce(command.data);
        });
        OrderlyStop stop = serve(command, succession, admin, terms, opened);
        succession.awaitStop();
        stop.run();
    }

    private OrderlyStop serve(
            NodeCommand command,
            Succession succession,
            Admin admin,
            OrderlyStop.Terms terms,
            Deque<AutoCloseable> opened) {
        Supplier<DataFolder> folder = succession.awaitTurn();
        Settings settings = succession.settings();
        succession.vacate(command.ownDoors());
        RunningNode node = command.start(folder, settings, registry, opened::push);
        Protocols protocols = command.protocols;
        succession.vacate(protocols.doors());
        protocols.start(node.volume(), node.identities(), settings, registry, opened::push);
        var identity = new NodeIdentity(
                node.identities(),
                Stream.concat(Stream.of(node.userSources()), protocols.identityParts().stream())
                        .toList());
        opened.push(identity);
        var stop = new OrderlyStop(terms, node.departure(), protocols.clients(), OrderlyStop.Clock.REAL);
        shutdown.holdFor(terms.timeout());

        var live = new LiveSettings(
                command.data,
                command.role(),
                node.folder().open().folder()::writeInClear,
                settings,
                node.apply()
                        .andThen(node.folder()::apply)
                        .andThen(protocols::apply)
                        .andThen(succession::apply));
        String peering = node.peering() == null ? null : Addresses.format(node.peering());
        Function<Settings, NodeInfo> info = now -> new NodeInfo(
                command.role(),
                ProductVersion.current(),
                Addresses.format(protocols.nfsAddress()),
                peering,
                Addresses.format(admin.address()),
                now.asMap(),
                stop.awaited(),
                protocols.smbAddress().map(Addresses::format).orElse(null));
        requiresTls = () -> live.current().isOn(Setting.REQUIRE_ADMIN_TLS);
        AdminRoutes routes = admin.routes();
        NodeRoutes.add(routes, command.data, info, live, stop);
        node.surface().addRoutes(routes);
        identity.addRoutes(routes);
        identity.publish(registry);
        var metrics = new StatusMetrics<>(node.surface());
        metrics.publish(registry);

        succession.serving(node.folder());
        admin.announce(command.data);
        health.serving(metrics::problem);
        LOG.info("The %s serves %s, admin on %s%s"
                .formatted(
                        command.role(),
                        protocols.describe(),
                        Addresses.format(admin.address()),
                        peering == null ? "" : ", peering on " + peering));
        return stop;
    }
}
