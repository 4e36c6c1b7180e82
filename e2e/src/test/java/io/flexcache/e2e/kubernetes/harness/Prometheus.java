package io.flexcache.e2e.kubernetes.harness;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.client.DirectTransport;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.node.Child;
import io.flexcache.e2e.node.Waiting;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A real Prometheus on this machine, which scrapes through the API server the pods and ports that the chart's PodMonitor
 * selects. They are listed for it, since Debian's build cannot discover them, and labelled as the Prometheus Operator would.
 */
public final class Prometheus implements AutoCloseable {
    private final Child proxy;
    private final Child server;
    private final DirectTransport http;

    public Prometheus(Site site, Path folder, JsonNode monitor, JsonNode rules) throws IOException {
        proxy = new Child(site.shell.command("kubectl", "proxy", "--port=0"), folder.resolve("proxy.log"));
        String api = address(proxy, "Starting to serve on (\\S+)");
        Files.writeString(folder.resolve("rules.json"), rules.toString());
        Path config = Files.writeString(folder.resolve("prometheus.yaml"), """
                global: {scrape_interval: 2s, scrape_timeout: 2s, evaluation_interval: 1s}
                rule_files: [rules.json]
                scrape_configs: [{job_name: %s/%s, static_configs: [%s]}]
                """.formatted(
                        Json.namespace(monitor), Json.name(monitor), String.join(", ", targets(site, monitor, api))));
        server = new Child(
                Tools.command(
                        "prometheus",
                        "--config.file=" + config,
                        "--storage.tsdb.path=" + folder.resolve("data"),
                        "--web.listen-address=" + freeAddress()),
                folder.resolve("prometheus.log"));
        http = new DirectTransport(
                address(server, "(?s)listening for connections\" address=(\\S+).*ready to receive"), "");
    }

    private static List<String> targets(Site site, JsonNode monitor, String api) {
        JsonNode endpoint = monitor.at("/spec/podMetricsEndpoints/0");
        var targets = new ArrayList<String>();
        Stream.of(site.namespace, Operator.NAMESPACE)
                .flatMap(namespace -> Kubernetes.shared().api.list("Pod", namespace).stream())
                .filter(pod -> !Json.isDeleted(pod)
                        && pod.at("/metadata/labels")
                                .properties()
                                .containsAll(
                                        monitor.at("/spec/selector/matchLabels").properties()))
                .forEach(pod -> pod.at("/spec/containers")
                        .forEach(container -> container
                                .path("ports")
                                .valueStream()
                                .filter(port -> port.path("name").equals(endpoint.path("port")))
                                .forEach(port -> targets.add("""
                                {targets: ["%s"], labels: {namespace: %2$s, pod: %3$s, instance: %3$s, container: %4$s, \
                                __metrics_path__: "/api/v1/namespaces/%2$s/pods/%3$s:%5$s/proxy%6$s"}}""".formatted(
                                                api,
                                                Json.namespace(pod),
                                                Json.name(pod),
                                                container.path("name").asText(),
                                                port.path("containerPort"),
                                                endpoint.path("path").asText())))));
        return targets;
    }

    private static String freeAddress() throws IOException {
        try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return "127.0.0.1:" + socket.getLocalPort();
        }
    }

    private static String address(Child child, String pattern) {
        Supplier<Optional<String>> said = () -> Pattern.compile(pattern)
                .matcher(child.output())
                .results()
                .findFirst()
                .map(found -> found.group(1));
        Waiting.until(
                Site.PATIENCE,
                () -> said.get().isPresent() || child.exitStatus().isPresent(),
                child::output);
        return said.get().orElseThrow(() -> new IllegalStateException(child.output()));
    }

    /** The samples that a query gives now, without those that are not numbers. */
    public List<JsonNode> query(String expression) {
        try {
            JsonNode answer = Json.parse(http.send(
                            "/api/v1/query?query=" + URLEncoder.encode(expression, StandardCharsets.UTF_8),
                            null,
                            Site.PATIENCE)
                    .body());
            assertThat(answer.path("status").asText()).as(answer.toString()).isEqualTo("success");
            return answer.at("/data/result")
                    .valueStream()
                    .filter(sample -> !Set.of("NaN", "+Inf")
                            .contains(sample.at("/value/1").asText()))
                    .toList();
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(server.output(), e);
        }
    }

    @Override
    public void close() {
        server.kill();
        proxy.kill();
    }
}
