package io.flexcache.node.identity;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.admin.api.IdentityStatus;
import io.flexcache.identity.health.Health;
import io.flexcache.identity.map.Edition;
import io.flexcache.identity.map.Identities;
import io.flexcache.node.admin.AdminRoutes;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Keeps a node's identity parts current, and shows them and the map in the admin API and the metrics. Any thread may call it. */
public final class NodeIdentity implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(NodeIdentity.class.getName());
    private static final Duration REREAD_PERIOD = Duration.ofSeconds(2);
    private static final List<String> NAMES =
            List.of(IdentityStatus.USERS, IdentityStatus.DIRECTORY, IdentityStatus.KERBEROS, IdentityStatus.NFS_TLS);

    private final Identities identities;
    private final List<IdentityPart> parts;
    private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().name("reread").daemon().factory());

    public NodeIdentity(Identities identities, List<IdentityPart> parts) {
        this.identities = identities;
        this.parts = List.copyOf(parts);
        var _ = thread.scheduleWithFixedDelay(
                this::reread, REREAD_PERIOD.toMillis(), REREAD_PERIOD.toMillis(), TimeUnit.MILLISECONDS);
    }

    private void reread() {
        for (IdentityPart part : parts) {
            try {
                part.reread();
            } catch (RuntimeException e) {
                LOG.log(Level.WARNING, "Reading a file again failed unexpectedly", e);
            }
        }
    }

    private IdentityStatus status() {
        Map<String, Health> all = new HashMap<>();
        parts.forEach(part -> all.putAll(part.health()));
        Edition edition = identities.edition();
        return new IdentityStatus(
                edition.map().userCount(),
                edition.map().groupCount(),
                HexFormat.of().formatHex(edition.digest().toArray()),
                NAMES.stream()
                        .flatMap(name -> Stream.ofNullable(all.get(name))
                                .map(health -> new IdentityStatus.Part(
                                        name, health.ready(), health.reason(), health.message())))
                        .toList());
    }

    public void addRoutes(AdminRoutes routes) {
        routes.get("/v1/identity", _ -> completedFuture(status()));
        routes.get(
                "/v1/identity/users",
                _ -> completedFuture(identities.current().roster().users().stream()
                        .map(Descriptions::of)
                        .toList()));
        routes.get(
                "/v1/identity/groups",
                _ -> completedFuture(identities.current().roster().groups().stream()
                        .map(Descriptions::of)
                        .toList()));
        parts.forEach(part -> part.addRoutes(routes));
    }

    public void publish(MeterRegistry registry) {
        Gauge.builder("flexcache.identity.users", () -> identities.current().userCount())
                .description("Users in the identity map")
                .register(registry);
        Gauge.builder("flexcache.identity.groups", () -> identities.current().groupCount())
                .description("Groups in the identity map")
                .register(registry);
        for (String name : NAMES) {
            Gauge.builder(
                            "flexcache.identity.failing",
                            () -> status().parts().stream()
                                    .filter(part -> part.name().equals(name) && !part.ready())
                                    .count())
                    .description("Whether a source of users, the keytab or the certificate for NFS has a problem")
                    .tag("part", name)
                    .register(registry);
        }
    }

    /** It is not interrupted, since that would close a file that it is writing. */
    @Override
    public void close() {
        thread.close();
    }
}
