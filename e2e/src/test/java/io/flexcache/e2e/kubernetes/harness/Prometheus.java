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
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A real Prometheus on this machine, which finds and scrapes pods through the API server. Its configuration is the
 * chart's PodMonitor, translated as the Prometheus Operator would.
 */
public final class Prometheus implements AutoCloseable {
    private final Child proxy;
    private final Child server;
    private final DirectTransport http;

    public Prometheus(Site site, Path folder, JsonNode monitor, JsonNode rules) throws IOException {
        proxy = new Child(site.shell.command("kubectl", "proxy", "--port=0"), folder.resolve("proxy.log"));
        String api = address(proxy, "Starting to serve on (\\S+)");
        String labels = monitor.at("/spec/selector/matchLabels")
                .propertyStream()
                .map(label -> label.getKey() + "=" + label.getValue().asText())
                .collect(Collectors.joining(","));
        JsonNode endpoint = monitor.at("/spec/podMetricsEndpoints/0");
        Files.writeString(folder.resolve("rules.json"), rules.toString());
        Path config = Files.writeString(folder.resolve("prometheus.yaml"), """
                global: {scrape_interval: 2s, scrape_timeout: 2s, evaluation_interval: 1s}
                rule_files: [rules.json]
                scrape_configs:
                  - job_name: %s/%s
                    kubernetes_sd_configs:
                      - role: pod
                        api_server: http://%s
                        namespaces: {names: [%s, %s]}
                        selectors: [{role: pod, label: "%s"}]
                    relabel_configs:
                      - {action: keep, source_labels: [__meta_kubernetes_pod_container_port_name], regex: %s}
                      - {source_labels: [__meta_kubernetes_namespace], target_label: namespace}
                      - {source_labels: [__meta_kubernetes_pod_name], target_label: pod}
                      - {source_labels: [__meta_kubernetes_pod_container_name], target_label: container}
                      - {source_labels: [__address__], target_label: instance}
                      - source_labels: [namespace, pod, __meta_kubernetes_pod_container_port_number]
                        regex: (.*);(.*);(.*)
                        replacement: /api/v1/namespaces/$1/pods/$2:$3/proxy%s
                        target_label: __metrics_path__
                      - {replacement: "%3$s", target_label: __address__}
                """.formatted(
                        Json.namespace(monitor),
                        Json.name(monitor),
                        api,
                        site.namespace,
                        Operator.NAMESPACE,
                        labels,
                        endpoint.path("port").asText(),
                        endpoint.path("path").asText()));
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

    private static String freeAddress() throws IOException {
        try (var socket = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            return "127.0.0.1:" + socket.getLocalPort();
        }
    }

    private static String address(Child child, String pattern) {
        Waiting.until(
                Site.PATIENCE,
                () -> Pattern.compile(pattern).matcher(child.output()).find(),
                child::output);
        return Pattern.compile(pattern)
                .matcher(child.output())
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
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
