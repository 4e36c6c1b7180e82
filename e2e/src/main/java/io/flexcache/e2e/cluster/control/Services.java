package io.flexcache.e2e.cluster.control;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.e2e.cluster.api.ApiKind;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.cluster.api.ObjectStore;
import io.flexcache.e2e.cluster.pod.Folders;
import io.flexcache.e2e.cluster.pod.PodRun;
import io.flexcache.e2e.link.Link;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Relays each Service's address to its ready pod, and keeps the Services' names in a hosts file. */
public final class Services implements Runnable, AutoCloseable {
    private final ObjectStore store;
    private final Path hostsFile;
    private final Map<InetSocketAddress, Link> links = new ConcurrentHashMap<>();
    private String hosts = "";

    public Services(ObjectStore store, Path hostsFile) {
        this.store = store;
        this.hostsFile = hostsFile;
    }

    @Override
    public void run() {
        var names = new StringBuilder("127.0.0.1 localhost\n");
        var wanted = new HashSet<InetSocketAddress>();
        for (ObjectNode service : store.list(ApiKind.SERVICE)) {
            InetSocketAddress address = addressOf(service);
            wanted.add(address);
            links.computeIfAbsent(
                    address, _ -> new Link(address, () -> endpoint(Json.namespace(service), Json.name(service))));
            names.append(
                    "%s %s.%s.svc\n".formatted(address.getHostString(), Json.name(service), Json.namespace(service)));
        }
        links.keySet().stream()
                .filter(address -> !wanted.contains(address))
                .toList()
                .forEach(address -> requireNonNull(links.remove(address)).close());
        if (!hosts.contentEquals(names)) {
            hosts = names.toString();
            Folders.replace(hostsFile, hosts.getBytes(StandardCharsets.UTF_8));
        }
    }

    /** The way to a Service, which can be made a WAN. */
    public Optional<Link> link(String namespace, String name) {
        return store.get(ApiKind.SERVICE, namespace, name).map(service -> links.get(addressOf(service)));
    }

    private static InetSocketAddress addressOf(JsonNode service) {
        return new InetSocketAddress(
                service.at("/spec/clusterIP").asText(),
                service.at("/spec/ports/0/port").asInt());
    }

    private Optional<InetSocketAddress> endpoint(String namespace, String name) {
        return store.get(ApiKind.SERVICE, namespace, name)
                .flatMap(service -> store.list(ApiKind.POD).stream()
                        .filter(pod ->
                                Json.namespace(pod).equals(namespace) && Json.isReady(pod) && !Json.isDeleted(pod))
                        .filter(pod -> pod.at("/metadata/labels")
                                .properties()
                                .containsAll(service.at("/spec/selector").properties()))
                        .findFirst()
                        .map(pod -> new InetSocketAddress(
                                pod.at("/status/podIP").asText(),
                                PodRun.port(pod, service.at("/spec/ports/0/targetPort")))));
    }

    @Override
    public void close() {
        links.values().forEach(Link::close);
    }
}
