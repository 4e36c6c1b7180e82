package io.flexcache.smb.call;

/** An error status. It is an ordinary answer, so it carries no stack trace. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Status status;

    public Refusal(Status status) {
        super(status.name(), null, false, false);
        this.status = status;
    }

    public Status status() {
        return status;
    }
}
