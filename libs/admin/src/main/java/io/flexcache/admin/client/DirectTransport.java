package io.flexcache.admin.client;

import io.flexcache.admin.api.AdminJson;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Reaches a node at its own address in plain HTTP: for health and metrics, and for a release without {@link TlsTransport TLS}. */
public final class DirectTransport implements Transport {
    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .connectTimeout(Duration.ofSeconds(3))
            .build();

    private final String address;
    private final String token;

    public DirectTransport(String address, String token) {
        this.address = address;
        this.token = token;
    }

    @Override
    public Reply send(String path, @Nullable String body, Duration timeout) throws IOException, InterruptedException {
        var request = HttpRequest.newBuilder(URI.create("http://" + address + path))
                .header(AdminJson.TOKEN_HEADER, token)
                .timeout(timeout);
        if (body != null) {
            request.header("Content-Type", "application/json").POST(HttpRequest.BodyPublishers.ofString(body));
        }
        var response = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
        return new Reply(response.statusCode(), response.body());
    }

    @Override
    public String describe() {
        return "the node at " + address;
    }
}
