package io.flexcache.e2e.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.ConfigBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.fabric8.kubernetes.client.dsl.base.ResourceDefinitionContext;
import io.flexcache.command.ProductVersion;
import io.flexcache.crds.Names;
import io.flexcache.e2e.cluster.api.ApiKind;
import io.flexcache.e2e.cluster.api.ApiServer;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.cluster.api.ObjectStore;
import io.flexcache.e2e.cluster.control.Services;
import io.flexcache.e2e.cluster.control.Storage;
import io.flexcache.e2e.cluster.control.Workloads;
import io.flexcache.e2e.cluster.pod.Folders;
import io.flexcache.e2e.cluster.pod.Image;
import io.flexcache.e2e.cluster.pod.Kubelet;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Waiting;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** One cluster. It needs Linux, where all of 127.0.0.0/8 is loopback, and no root. Any thread may call it. */
public final class LocalCluster implements AutoCloseable {
    public static final String NODE_IMAGE = "flexcache-node:" + ProductVersion.current();
    public static final String OPERATOR_IMAGE = "flexcache-operator:" + ProductVersion.current();
    public static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final Logger LOG = Logger.getLogger(LocalCluster.class.getName());

    private final Path folder;
    private final AtomicInteger nextAddress =
            new AtomicInteger(ThreadLocalRandom.current().nextInt(1 << 20, 15 << 20));
    private final Map<String, Image> images =
            new ConcurrentHashMap<>(Map.of(NODE_IMAGE, Image.flexcache(), OPERATOR_IMAGE, Image.flexcache()));
    private final ObjectStore store = new ObjectStore(this::newAddress);
    private final ApiServer api = new ApiServer(store);
    private final Services services;
    private final Kubelet kubelet;
    private final KubernetesClient client;
    private final ScheduledExecutorService control = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().daemon().name("control").factory());

    public LocalCluster(Path folder) {
        this.folder = Folders.create(folder);
        services = new Services(store, folder.resolve("hosts"));
        kubelet = new Kubelet(new Kubelet.Host(
                store, api, folder.resolve("pods"), folder.resolve("hosts"), this::newAddress, images));
        client = new KubernetesClientBuilder()
                .withConfig(new ConfigBuilder(Config.empty())
                        .withMasterUrl(api.url())
                        .withNamespace("default")
                        .build())
                .build();
        Folders.replace(kubeconfig(), """
                apiVersion: v1
                kind: Config
                current-context: local
                clusters: [{name: local, cluster: {server: "%s"}}]
                users: [{name: local, user: {}}]
                contexts: [{name: local, context: {cluster: local, user: local}}]
                """.formatted(api.url()).getBytes(StandardCharsets.UTF_8));
        List<Runnable> controllers =
                List.of(new Storage(store, folder.resolve("volumes")), new Workloads(store), services, kubelet);

        var seen = new AtomicLong();
        var _ = control.scheduleWithFixedDelay(
                () -> {
                    long version = store.version();
                    if (seen.getAndSet(version) != version) {
                        controllers.forEach(LocalCluster::runLogged);
                    }
                },
                0,
                50,
                TimeUnit.MILLISECONDS);
    }

    private static void runLogged(Runnable controller) {
        try {
            controller.run();
        } catch (RuntimeException e) {
            LOG.warning(controller.getClass().getSimpleName() + ": " + e.getMessage());
        }
    }

    private String newAddress() {
        int next = nextAddress.incrementAndGet();
        return "127.%d.%d.%d".formatted(next >> 16, (next >> 8) & 255, next & 255);
    }

    public Path kubeconfig() {
        return folder.resolve("kubeconfig");
    }

    public KubernetesClient client() {
        return client;
    }

    public ApiServer api() {
        return api;
    }

    public ObjectStore store() {
        return store;
    }

    public void addImage(String name, Image image) {
        images.put(name, image);
    }

    /** Creates the objects of a YAML text; those that name no namespace go into the one given. */
    public void create(String namespace, String yaml) {
        for (String document : yaml.split("(?m)^---$", -1)) {
            if (document.lines().anyMatch(line -> line.startsWith("kind:"))) {
                ObjectNode object = client.getKubernetesSerialization().unmarshal(document, ObjectNode.class);
                store.create(
                        kind(object.path("kind").asText()),
                        object.at("/metadata/namespace").asText(namespace),
                        object);
            }
        }
    }

    /** Creates the objects of a file in the checkout. */
    public void createFrom(String namespace, String file) {
        try {
            create(namespace, Files.readString(Checkout.file(file)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public ApiKind kind(String name) {
        return store.kinds().stream()
                .filter(kind -> kind.kind().equals(name))
                .findFirst()
                .orElseThrow();
    }

    /** An object as JSON; a missing node if there is none. */
    public JsonNode get(String kind, String namespace, String name) {
        return store.get(kind(kind), namespace, name)
                .<JsonNode>map(found -> found)
                .orElse(JsonNodeFactory.instance.missingNode());
    }

    public void patch(String kind, String namespace, String name, String mergePatch) {
        ApiKind known = kind(kind);
        var context = new ResourceDefinitionContext.Builder()
                .withGroup(known.group())
                .withVersion(known.version())
                .withKind(kind)
                .withPlural(known.plural())
                .withNamespaced(known.namespaced())
                .build();
        client.genericKubernetesResources(context)
                .inNamespace(namespace)
                .withName(name)
                .patch(PatchContext.of(PatchType.JSON_MERGE), mergePatch);
    }

    /** Waits until a condition of the resource's present generation has this status or reason, and gives it. */
    public JsonNode awaitCondition(String kind, String namespace, String name, String type, String statusOrReason) {
        var found = new ArrayList<JsonNode>();
        Waiting.until(
                PATIENCE,
                () -> Json.condition(get(kind, namespace, name), type, statusOrReason)
                        .map(found::add)
                        .isPresent(),
                () -> "%s %s/%s never had %s %s: %s%n%s"
                        .formatted(
                                kind,
                                namespace,
                                name,
                                type,
                                statusOrReason,
                                get(kind, namespace, name)
                                        .at("/status/conditions")
                                        .toPrettyString(),
                                logs()));
        return found.getFirst();
    }

    /** The way to a Service, once it exists. */
    public Link link(String namespace, String service) {
        Waiting.until(
                PATIENCE,
                () -> services.link(namespace, service).isPresent(),
                () -> "there is no Service " + service + "\n" + logs());
        return services.link(namespace, service).orElseThrow();
    }

    /** Where the kubelet would mount a claim from. */
    public record Export(InetSocketAddress server, String path) {
        public NfsClient mount() {
            return NfsClient.mount(server, new NfsClient.Options(path, 0, 0, PATIENCE, true));
        }
    }

    public Export export(String namespace, String claim) {
        Waiting.until(
                PATIENCE,
                () -> get("PersistentVolumeClaim", namespace, claim)
                        .at("/status/phase")
                        .asText()
                        .equals("Bound"),
                () -> "the claim " + claim + " is not bound");
        JsonNode nfs = get(
                        "PersistentVolume",
                        "",
                        get("PersistentVolumeClaim", namespace, claim)
                                .at("/spec/volumeName")
                                .asText())
                .at("/spec/nfs");
        return new Export(
                new InetSocketAddress(nfs.path("server").asText(), Names.NFS_PORT),
                nfs.path("path").asText());
    }

    /** The last lines of every pod's log. */
    public String logs() {
        try (Stream<Path> files = Files.list(Folders.create(folder.resolve("pods")))) {
            var text = new StringBuilder();
            for (Path log : files.filter(file -> file.toString().endsWith(".log"))
                    .sorted()
                    .toList()) {
                List<String> lines = Files.readAllLines(log);
                text.append("== ").append(log.getFileName()).append('\n');
                lines.subList(Math.max(0, lines.size() - 8), lines.size())
                        .forEach(line -> text.append(line).append('\n'));
            }
            return text.toString();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        control.close();
        kubelet.close();
        services.close();
        client.close();
        api.close();
    }
}
