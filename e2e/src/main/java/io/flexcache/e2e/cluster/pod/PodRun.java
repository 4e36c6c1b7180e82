package io.flexcache.e2e.cluster.pod;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.admin.client.DirectTransport;
import io.flexcache.admin.text.Addresses;
import io.flexcache.e2e.cluster.api.Admission;
import io.flexcache.e2e.cluster.api.ApiKind;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.node.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The life of one pod: started, probed, restarted when it fails, and stopped when it is deleted. */
public final class PodRun implements Runnable {
    private static final Pattern VARIABLE = Pattern.compile("\\$\\((\\w+)\\)");
    private static final Duration BACK_OFF = Duration.ofSeconds(3);
    private static final int TERMINATION_MESSAGE_CHARS = 2048;

    private final Kubelet.Host host;
    private final ObjectNode pod;
    private final JsonNode container;
    private final AtomicBoolean closing;
    private final PodMounts mounts;
    private final String address;
    private final ObjectNode lastState = Json.object();
    private int restarts;

    PodRun(Kubelet.Host host, ObjectNode pod, AtomicBoolean closing) {
        this.host = host;
        this.pod = pod;
        this.container = pod.at("/spec/containers/0");
        this.closing = closing;
        this.mounts = new PodMounts(host.store(), pod, host.folder().resolve(Json.uid(pod)));
        this.address = host.addresses().get();
    }

    /** The number of a port that is given by name or by number. */
    public static int port(JsonNode pod, JsonNode port) {
        return pod.at("/spec/containers/0/ports")
                .valueStream()
                .filter(declared -> declared.path("name").equals(port))
                .map(declared -> declared.path("containerPort"))
                .findFirst()
                .orElse(port)
                .asInt();
    }

    @Override
    public void run() {
        while (isWanted()) {
            Image image = host.images().get(container.path("image").asText());
            if (image == null) {
                reportWaiting("ErrImagePull");
            } else if (!mounts.mount()) {
                reportWaiting("ContainerCreating");
            } else {
                runOnce(image);
            }
            Waiting.pause();
        }
        host.store().release(ApiKind.POD, pod, Admission.FINALIZER);
    }

    private boolean isWanted() {
        return !closing.get()
                && host.store()
                        .current(ApiKind.POD, pod)
                        .filter(now -> !Json.isDeleted(now))
                        .isPresent();
    }

    private void runOnce(Image image) {
        Map<String, String> environment = environment();
        List<String> arguments = container
                .path("args")
                .valueStream()
                .map(argument -> mounts.translate(expand(argument.asText(), environment)))
                .toList();
        Path log = Folders.create(host.folder()).resolve(Json.namespace(pod) + "_" + Json.name(pod) + ".log");
        Image.Container running = image.start(arguments, environment, log);
        ObjectNode state = Json.object().set("running", Json.object());
        report(state, false);
        for (boolean ready = false; isWanted() && running.exitStatus().isEmpty(); Waiting.pause()) {
            if (!ready
                    && Stream.of("startupProbe", "readinessProbe", "livenessProbe")
                            .filter(container::has)
                            .map(container::path)
                            .allMatch(this::passes)) {
                ready = true;
                report(state, true);
            }
        }
        running.stop();
        if (isWanted()) {
            String output = container.path("terminationMessagePolicy").asText().equals("FallbackToLogsOnError")
                    ? running.output()
                    : "";
            lastState
                    .putObject("terminated")
                    .put("exitCode", running.exitStatus().orElse(0))
                    .put("reason", "Error")
                    .put("message", output.substring(Math.max(0, output.length() - TERMINATION_MESSAGE_CHARS)));
            restarts++;
            reportWaiting("CrashLoopBackOff");
            Instant again = Instant.now().plus(BACK_OFF);
            while (isWanted() && Instant.now().isBefore(again)) {
                Waiting.pause();
            }
        }
    }

    private Map<String, String> environment() {
        var fields = Map.of(
                "status.podIP", address, "metadata.name", Json.name(pod), "metadata.namespace", Json.namespace(pod));
        var environment = new HashMap<>(Map.of("HOSTNAME", Json.name(pod)));
        for (JsonNode variable : container.path("env")) {
            JsonNode key = variable.at("/valueFrom/configMapKeyRef");
            String value = key.isObject()
                    ? host.store()
                            .get(
                                    ApiKind.CONFIG_MAP,
                                    Json.namespace(pod),
                                    key.path("name").asText())
                            .map(map -> map.path("data")
                                    .path(key.path("key").asText())
                                    .asText())
                            .orElse("")
                    : fields.getOrDefault(
                            variable.at("/valueFrom/fieldRef/fieldPath").asText(),
                            expand(variable.path("value").asText(), environment));
            environment.put(variable.path("name").asText(), value);
        }
        // These stand in for the cluster's DNS, the container's /tmp and the service account's mounted token.
        environment.merge(
                "JAVA_OPTS",
                " -Djdk.net.hosts.file=%s -Djava.io.tmpdir=%s".formatted(host.hostsFile(), mounts.translate("/tmp")),
                String::concat);
        if (pod.at("/spec/automountServiceAccountToken").asBoolean(true)) {
            environment.putAll(Map.of(
                    "KUBERNETES_MASTER",
                    host.api().url(),
                    "KUBERNETES_NAMESPACE",
                    Json.namespace(pod),
                    "KUBERNETES_AUTH_TRYKUBECONFIG",
                    "false",
                    "KUBERNETES_AUTH_TRYSERVICEACCOUNT",
                    "false",
                    "KUBERNETES_TRYNAMESPACEPATH",
                    "false"));
        }
        return environment;
    }

    private static String expand(String text, Map<String, String> environment) {
        return VARIABLE.matcher(text)
                .replaceAll(match -> Matcher.quoteReplacement(environment.getOrDefault(match.group(1), match.group())));
    }

    private boolean passes(JsonNode probe) {
        try {
            var transport = new DirectTransport(Addresses.format(address, port(pod, probe.at("/httpGet/port"))), "");
            return transport
                            .send(
                                    probe.at("/httpGet/path").asText(),
                                    null,
                                    Duration.ofSeconds(
                                            probe.path("timeoutSeconds").asInt(1)))
                            .status()
                    == 200;
        } catch (IOException | InterruptedException _) {
            return false;
        }
    }

    private void reportWaiting(String reason) {
        report(Json.object().set("waiting", Json.object().put("reason", reason)), false);
    }

    private void report(ObjectNode state, boolean ready) {
        host.store().edit(ApiKind.POD, pod, changed -> {
            ObjectNode status = changed.putObject("status")
                    .put("phase", restarts > 0 || state.has("running") ? "Running" : "Pending")
                    .put("podIP", address);
            status.putArray("conditions").addObject().put("type", "Ready").put("status", ready ? "True" : "False");
            status.putArray("containerStatuses")
                    .addObject()
                    .put("name", container.path("name").asText())
                    .put("image", container.path("image").asText())
                    .put("ready", ready)
                    .put("restartCount", restarts)
                    .setAll(Map.of("state", state, "lastState", lastState));
        });
    }
}
