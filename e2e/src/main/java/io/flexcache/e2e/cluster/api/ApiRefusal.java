package io.flexcache.e2e.cluster.api;

import com.fasterxml.jackson.databind.node.ObjectNode;

/** An answer other than success. */
public final class ApiRefusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int code;
    private final String reason;

    ApiRefusal(int code, String reason, String message) {
        super(message);
        this.code = code;
        this.reason = reason;
    }

    static ApiRefusal notFound(String what) {
        return new ApiRefusal(404, "NotFound", what + " not found");
    }

    int code() {
        return code;
    }

    ObjectNode status() {
        return Json.object()
                .put("apiVersion", "v1")
                .put("kind", "Status")
                .put("status", "Failure")
                .put("code", code)
                .put("reason", reason)
                .put("message", getMessage());
    }
}
