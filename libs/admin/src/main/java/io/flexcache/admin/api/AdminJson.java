package io.flexcache.admin.api;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import java.io.UncheckedIOException;

/** The JSON of the admin API. Unknown fields are skipped, so that an older client can read a newer node. */
public final class AdminJson {
    /** Carries the token. It is not {@code Authorization}, which the Kubernetes API server's proxy keeps to itself. */
    public static final String TOKEN_HEADER = "Flexcache-Token";

    /** A node that speaks TLS on its admin address has this open page. One of an older release does not. */
    public static final String TLS_PATH = "/q/tls";

    public static final ObjectMapper MAPPER = new ObjectMapper()
            .registerModule(new JavaTimeModule())
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS);

    /** The body of every answer that is not a success. */
    public record Refusal(String error) {}

    private AdminJson() {}

    public static String write(Object value) {
        try {
            return MAPPER.writeValueAsString(value);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }
}
