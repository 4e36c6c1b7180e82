package io.flexcache.node.protocol;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.settings.Settings;
import io.flexcache.identity.map.Identities;
import io.flexcache.node.identity.IdentityPart;
import io.flexcache.node.stop.OrderlyStop;
import io.flexcache.volume.Volume;
import io.micrometer.core.instrument.MeterRegistry;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import picocli.CommandLine.Mixin;

/** Every protocol that a node can serve. A new one is a field here and an entry in {@link #all}. */
public final class Protocols {
    @Mixin
    NfsProtocol nfs = new NfsProtocol();

    private final Map<ClientProtocol, ClientProtocol.Server> running = new LinkedHashMap<>();

    private List<ClientProtocol> all() {
        return List.of(nfs);
    }

    public void checkFlags() {
        all().forEach(ClientProtocol::checkFlags);
    }

    /** Call it once, before the methods below. It hands each server to {@code opened}, which closes it. */
    public void start(
            Volume volume,
            Identities identities,
            Settings settings,
            MeterRegistry metrics,
            Consumer<AutoCloseable> opened) {
        for (ClientProtocol protocol : all()) {
            protocol.start(volume, identities, settings, metrics).ifPresent(server -> {
                opened.accept(server);
                running.put(protocol, server);
            });
        }
    }

    public void apply(Settings settings) {
        running.values().forEach(server -> server.apply(settings));
    }

    public List<OrderlyStop.Clients> clients() {
        return running.entrySet().stream()
                .map(each -> new OrderlyStop.Clients(
                        each.getKey().name(), each.getValue()::connections, each.getValue()::close))
                .toList();
    }

    public List<IdentityPart> identityParts() {
        return running.values().stream().map(ClientProtocol.Server::identity).toList();
    }

    public InetSocketAddress nfsAddress() {
        return requireNonNull(running.get(nfs)).address();
    }

    /** As in "NFS on 127.0.0.1:2049/vol". */
    public String describe() {
        return running.entrySet().stream()
                .map(each -> each.getKey().name() + " on " + each.getValue().location())
                .collect(Collectors.joining(", "));
    }
}
