package io.flexcache.admin.client;

import io.flexcache.admin.api.AdminJson;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Uses TLS, unless the node says, asked without the token, that it knows of no such thing. */
public final class NegotiatingTransport implements Transport {
    private static final Duration QUESTION_TIME = Duration.ofSeconds(30);

    private final Transport anonymous;
    private final Transport tls;
    private final Transport plain;
    private volatile boolean offered;

    public NegotiatingTransport(Transport anonymous, Transport tls, Transport plain) {
        this.anonymous = anonymous;
        this.tls = tls;
        this.plain = plain;
    }

    @Override
    public Reply send(String path, @Nullable String body, Duration timeout) throws IOException, InterruptedException {
        if (!offered) {
            Reply answer = anonymous.send(AdminJson.TLS_PATH, null, Collections.min(List.of(timeout, QUESTION_TIME)));
            if (answer.status() == 404) {
                return plain.send(path, body, timeout);
            }
            if (answer.status() != 200) {
                return answer;
            }
            offered = true;
        }
        return tls.send(path, body, timeout);
    }

    @Override
    public String describe() {
        return tls.describe();
    }
}
