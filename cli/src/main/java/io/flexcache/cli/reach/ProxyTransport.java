package io.flexcache.cli.reach;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.client.NegotiatingTransport;
import io.flexcache.admin.client.Transport;
import io.flexcache.crds.Names;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Reaches a node through the API server's proxy to its pod. */
record ProxyTransport(KubernetesClient client, String pod, String token, boolean tls) implements Transport {
    /** The API server encrypts its own leg to the pod too, if the node can. */
    static Transport to(KubernetesClient client, String pod, String token) {
        return new NegotiatingTransport(
                new ProxyTransport(client, pod, "", false),
                new ProxyTransport(client, pod, token, true),
                new ProxyTransport(client, pod, token, false));
    }

    /** Asks the node itself, since whoever runs a command may have no right to read pods. */
    static boolean isReady(KubernetesClient client, String pod) {
        try {
            return new ProxyTransport(client, pod, "", false)
                            .send("/q/health/ready", null, Duration.ofSeconds(3))
                            .status()
                    == 200;
        } catch (IOException _) {
            return false;
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    @Override
    public Reply send(String path, @Nullable String body, Duration timeout) throws IOException, InterruptedException {
        var request = client.getHttpClient()
                .newHttpRequestBuilder()
                .uri("%sapi/v1/namespaces/%s/pods/%s:%d/proxy%s"
                        .formatted(
                                client.getMasterUrl(),
                                client.getNamespace(),
                                tls ? "https:" + pod : pod,
                                Names.ADMIN_PORT,
                                path))
                .header(AdminJson.TOKEN_HEADER, token)
                .timeout(timeout.toMillis(), TimeUnit.MILLISECONDS);
        if (body != null) {
            request.post("application/json", body);
        }
        try {
            var response = client.getHttpClient()
                    .sendAsync(request.build(), String.class)
                    .get();
            return new Reply(response.code(), requireNonNullElse(response.body(), ""));
        } catch (ExecutionException e) {
            throw new IOException(requireNonNullElse(e.getCause(), e).getMessage(), e);
        }
    }

    @Override
    public String describe() {
        return "the pod " + pod;
    }

    @Override
    public String toString() {
        return describe();
    }
}
