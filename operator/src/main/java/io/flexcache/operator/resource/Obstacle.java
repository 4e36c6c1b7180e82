package io.flexcache.operator.resource;

/** Why one step of a reconcile cannot be done now. It becomes a condition's reason and message. */
public final class Obstacle extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String reason;

    public Obstacle(String reason, String message) {
        super(message, null, false, false);
        this.reason = reason;
    }

    public String reason() {
        return reason;
    }
}
