package io.flexcache.node.protocol;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.identity.map.Identities;
import io.flexcache.node.identity.IdentityPart;
import io.flexcache.node.metrics.QosMetrics;
import io.flexcache.node.stop.OrderlyStop;
import io.flexcache.replication.relay.Door;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Rates;
import io.micrometer.core.instrument.MeterRegistry;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import picocli.CommandLine.Mixin;

/** Every protocol that a node can serve. A new one is a field here and an entry in {@link #all}. */
public final class Protocols {
    @Mixin
    NfsProtocol nfs = new NfsProtocol();

    @Mixin
    SmbProtocol smb = new SmbProtocol();

    private final Rates rates = new Rates();
    private final Map<ClientProtocol, ClientProtocol.Server> running = new LinkedHashMap<>();

    private List<ClientProtocol> all() {
        return List.of(nfs, smb);
    }

    public void checkFlags() {
        all().forEach(ClientProtocol::checkFlags);
    }

    public List<Door> doors() {
        return all().stream().flatMap(protocol -> protocol.doors().stream()).toList();
    }

    /** Call it once, before the methods below. It hands each server to {@code opened}, which closes it. */
    public void start(
            Volume volume,
            Identities identities,
            Settings settings,
            MeterRegistry metrics,
            Consumer<AutoCloseable> opened) {
        limit(settings);
        QosMetrics.publish(metrics, "operations", rates.operations().delays());
        QosMetrics.publish(metrics, "bytes", rates.bytes().delays());
        var common = new ClientProtocol.Common(volume, identities, nfs.keys.acceptor(), rates, metrics);
        for (ClientProtocol protocol : all()) {
            protocol.start(common, settings).ifPresent(server -> {
                opened.accept(server);
                running.put(protocol, server);
            });
        }
    }

    public void apply(Settings settings) {
        limit(settings);
        running.values().forEach(server -> server.apply(settings));
    }

    private void limit(Settings settings) {
        rates.set(settings.number(Setting.MAX_OPERATIONS_PER_SECOND), settings.number(Setting.MAX_BYTES_PER_SECOND));
    }

    /** Leaves new requests unanswered for good, so that clients send them to the next leader. */
    public void holdBack() {
        rates.operations().halt();
    }

    /** Throws a {@code UserError} for flags that would not outlast a failover. */
    public void checkFlagsOfReplica() {
        nfs.portmap.requireMountedAs();
    }

    public List<OrderlyStop.Clients> clients() {
        return running.entrySet().stream()
                .map(each -> new OrderlyStop.Clients(
                        each.getKey().name(), each.getValue()::connections, each.getValue()::close))
                .toList();
    }

    public List<IdentityPart> identityParts() {
        return running.values().stream()
                .flatMap(server -> server.identity().stream())
                .toList();
    }

    public InetSocketAddress nfsAddress() {
        return requireNonNull(running.get(nfs)).address();
    }

    public Optional<InetSocketAddress> smbAddress() {
        return Optional.ofNullable(running.get(smb)).map(ClientProtocol.Server::address);
    }

    /** As in "NFS on 127.0.0.1:2049/vol". */
    public String describe() {
        return running.entrySet().stream()
                .map(each -> each.getKey().name() + " on " + each.getValue().location())
                .collect(Collectors.joining(", "));
    }
}
