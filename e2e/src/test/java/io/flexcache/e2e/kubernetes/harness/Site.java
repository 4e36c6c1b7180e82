package io.flexcache.e2e.kubernetes.harness;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.client.DirectTransport;
import io.flexcache.admin.text.Addresses;
import io.flexcache.command.ProductVersion;
import io.flexcache.crds.Names;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.Waiting;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** One namespace under the restricted Pod Security level. Closing it deletes it. */
public final class Site implements AutoCloseable {
    public static final String ORIGIN = "FlexCacheOrigin";
    public static final String VOLUME = "FlexCacheVolume";
    public static final String NODE_IMAGE = "flexcache-node:" + ProductVersion.current();
    public static final Duration PATIENCE = Duration.ofMinutes(3);
    /** For spec.pod: the default request would leave a machine with two cores room for few nodes. */
    public static final String SMALL = "resources: {requests: {cpu: 20m, memory: 128Mi}, limits: {memory: 1Gi}}";

    static final String PREFIX = "flexcache-test-";

    public final String namespace;
    public final Shell shell;
    private final Kubernetes kubernetes = Kubernetes.shared();
    private final Instant opened = Instant.now();

    private Site(String name) {
        namespace = PREFIX + name;
        shell = kubernetes.shell(namespace);
        shell.apply(namespace(namespace, "restricted")).output();
        shell.kubectl("wait --for=create serviceaccount/default");
    }

    /** With the chart installed as it ships. */
    public static Site open(String name) {
        Kubernetes.shared().operator.ensureStandard();
        return new Site(name);
    }

    /** In a cluster without FlexCache, for a test that installs it. */
    public static Site bare(String name) {
        Kubernetes.shared().operator.remove();
        return new Site(name);
    }

    /** Another namespace, under whatever is installed. */
    public Site neighbour(String name) {
        return new Site(name);
    }

    static String namespace(String name, String level) {
        return """
                apiVersion: v1
                kind: Namespace
                metadata: {name: %s, labels: {%s: "true", pod-security.kubernetes.io/enforce: %s}}
                """.formatted(name, Kubernetes.LABEL, level);
    }

    /** {@code spec} is the inside of a YAML flow mapping. A node gets a small storage and pod unless it names its own. */
    public static String resource(String kind, String name, String spec) {
        boolean node = kind.equals(ORIGIN) || kind.equals(VOLUME);
        return "apiVersion: flexcache.io/v1alpha1\nkind: %s\nmetadata: {name: %s}\nspec: {%s%s%s}\n"
                .formatted(
                        kind,
                        name,
                        node && !spec.contains("storage:") ? "storage: {size: 256Mi}, " : "",
                        node && !spec.contains("pod:") ? "pod: {" + SMALL + "}, " : "",
                        spec);
    }

    public void create(String kind, String name, String spec) {
        apply(resource(kind, name, spec));
    }

    public void apply(String yaml) {
        shell.apply(yaml).output();
    }

    /** A missing node if there is no such object. */
    public JsonNode get(String kind, String name) {
        return kubernetes.api.get(kind, namespace, name);
    }

    public List<JsonNode> list(String kind) {
        return kubernetes.api.list(kind, namespace);
    }

    public String uid(String kind, String name) {
        return Json.uid(get(kind, name));
    }

    /** Merges JSON, which may have single quotes, into an object. */
    public void patch(String kind, String name, String json) {
        Run.of(shell.command("kubectl", "patch", kind, name, "--type=merge", "-p", json.replace('\'', '"')), "")
                .output();
    }

    /** Merges JSON into a resource's spec, and waits until the node has it. */
    public void change(String kind, String name, String spec) {
        patch(kind, name, "{'spec': " + spec + "}");
        reaches(kind, name, "Applied", "InSync");
    }

    public void delete(String kind, String name) {
        shell.kubectl("delete --wait=false %s %s".formatted(kind, name));
    }

    public void awaitGone(String kind, String name) {
        until(kind + " " + name + " is gone", () -> get(kind, name).isMissingNode());
    }

    /** Waits for a condition's status or reason, and gives its message. */
    public String reaches(String kind, String name, String type, String statusOrReason) {
        var found = new ArrayList<JsonNode>();
        until(
                "%s %s has %s %s".formatted(kind, name, type, statusOrReason),
                () -> Json.condition(get(kind, name), type, statusOrReason)
                        .map(found::add)
                        .isPresent());
        return found.getFirst().path("message").asText();
    }

    /** Deletes a node's pod, and returns once the next is ready. */
    public void restart(String node) {
        String pod = node + "-0";
        String before = uid("Pod", pod);
        delete("Pod", pod);
        until(node + " has restarted", () -> {
            JsonNode now = get("Pod", pod);
            return Json.isReady(now) && !Json.uid(now).equals(before);
        });
    }

    public void kill(String node) {
        kubernetes.gateway.kill(get("Pod", node + "-0"));
    }

    /** Runs a script of {@code e2e/kernel/scripts} as root of our own cluster's guest. Its daemons stay as long as the site. */
    public String runInGuest(String script, String... arguments) {
        return runWithGuestsPrograms("-m -n -u", script, arguments);
    }

    /** Like {@link #runInGuest}, but from a pod's own network, for a client that no image here has. */
    public String runInPod(String script, String... arguments) {
        return runWithGuestsPrograms("-m", script, arguments);
    }

    private String runWithGuestsPrograms(String namespaces, String script, String... arguments) {
        shell.apply(namespace(namespace, "privileged")).output();
        apply("""
                apiVersion: v1
                kind: Pod
                metadata: {name: machine}
                spec:
                  hostPID: true
                  terminationGracePeriodSeconds: 1
                  containers: [{name: root, image: "busybox:1.37", command: [sleep, 1d], securityContext: {privileged: true}}]
                """);
        until("the pod that reaches the guest runs", () -> Json.isReady(get("Pod", "machine")));
        return shell.kubectl(
                "exec machine -- sh -c 'nsenter -t $(pidof kubelet) %s /usr/bin/env PATH=/usr/sbin:/usr/bin unshare -m sh %s %s'"
                        .formatted(
                                namespaces,
                                Checkout.file("e2e/kernel/scripts/" + script + ".sh"),
                                String.join(" ", arguments)));
    }

    public void until(String what, BooleanSupplier done) {
        Waiting.until(PATIENCE, done, () -> "never true: " + what + "\n" + describe());
    }

    /** What a failure needs to be understood. */
    public String describe() {
        return shell.run("""
                set +e
                kubectl get flexcache -o 'jsonpath={range .items[*]}{.metadata.name} {.status}{"\\n"}{end}'
                kubectl get pods,pvc -o wide
                kubectl get events --sort-by=.metadata.resourceVersion | tail -n 25
                for pod in $(kubectl get pods -o name); do echo "== $pod"; kubectl logs --previous --tail=8 "$pod"; kubectl logs --tail=8 "$pod"; done
                kubectl logs --tail=15 -n %s deployment/flexcache-operator
                """.formatted(Operator.NAMESPACE)).out();
    }

    /** The events of one resource, as "Type Reason". */
    public List<String> events(String name) {
        return list("Event").stream()
                .filter(event -> event.at("/involvedObject/name").asText().equals(name)
                        && event.at("/involvedObject/kind").asText().startsWith("FlexCache"))
                .map(event ->
                        event.path("type").asText() + " " + event.path("reason").asText())
                .toList();
    }

    /** Runs kubectl flexcache. */
    public Run flexcache(String... words) {
        return Run.of(
                shell.command(Stream.concat(Stream.of("kubectl", "flexcache"), Stream.of(words))
                        .toArray(String[]::new)),
                "");
    }

    /** The admin API of a node, such as "o-origin" or "c-cache-1", until its pod is replaced. */
    public AdminClient admin(String node) {
        String token = get("Secret", node.replaceFirst("(-r?[0-9]+)+$", ""))
                .at("/data/token")
                .asText();
        InetSocketAddress tunnel = kubernetes.gateway.tunnel(
                get("Pod", node + "-0").at("/status/podIP").asText(), Names.ADMIN_PORT);
        return new AdminClient(new DirectTransport(
                Addresses.format(tunnel.getHostString(), tunnel.getPort()),
                new String(Base64.getDecoder().decode(token), StandardCharsets.UTF_8)));
    }

    /** The PersistentVolume behind a claim, once it is bound. */
    public JsonNode volumeOf(String claim) {
        until(
                "the claim " + claim + " is bound",
                () -> get("PersistentVolumeClaim", claim)
                        .at("/status/phase")
                        .asText()
                        .equals("Bound"));
        return get(
                "PersistentVolume",
                get("PersistentVolumeClaim", claim).at("/spec/volumeName").asText());
    }

    /** Mounts what a claim points at, with the client that caches nothing. */
    public NfsClient mount(String claim, int uid) {
        JsonNode nfs = volumeOf(claim).at("/spec/nfs");
        return NfsClient.mount(
                kubernetes.gateway.tunnel(nfs.path("server").asText(), Names.NFS_PORT),
                new NfsClient.Options(nfs.path("path").asText(), uid, uid, PATIENCE, true));
    }

    public NfsClient mount(String claim) {
        return mount(claim, 0);
    }

    /** A second storage class, with the default one's provisioner. It is labelled as the tests'. */
    public String otherStorageClass() {
        ObjectNode copy = (ObjectNode) defaultStorageClass().orElseThrow();
        String name = Json.name(copy) + "-flexcache-test";
        copy.putObject("metadata").put("name", name).putObject("labels").put(Kubernetes.LABEL, "true");
        apply(copy.toString());
        return name;
    }

    /** Whether the cluster's default storage class allows expansion. */
    public boolean canGrow() {
        return defaultStorageClass()
                .filter(found -> found.path("allowVolumeExpansion").asBoolean())
                .isPresent();
    }

    private Optional<JsonNode> defaultStorageClass() {
        return Json.parse(shell.kubectl("get storageclasses -o json"))
                .path("items")
                .valueStream()
                .filter(each -> each.at("/metadata/annotations")
                        .path("storageclass.kubernetes.io/is-default-class")
                        .asBoolean())
                .findFirst();
    }

    /** A new link to an origin of this namespace, which need not exist yet. */
    public Wan wanTo(String origin) {
        return kubernetes.gateway.link("%s-peering.%s.svc".formatted(origin, namespace), Names.PEERING_PORT);
    }

    /** It does not wait for the namespace to go. */
    @Override
    public void close() {
        shell.kubectl("delete namespace --wait=false --ignore-not-found " + namespace);
        kubernetes
                .audit("\"authorization.k8s.io/decision\":\"forbid\"")
                .ifPresent(denied -> assertThat(denied.stream()
                                .filter(request -> Instant.parse(
                                                request.path("stageTimestamp").asText())
                                        .isAfter(opened))
                                .map(request -> request.path("verb").asText() + " "
                                        + request.path("requestURI").asText()))
                        .as("requests that the chart's RBAC does not allow")
                        .isEmpty());
    }
}
