package io.flexcache.nfs.status;

/** Ends an operation with a status other than OK. It is an ordinary answer, so it carries no stack trace. */
public final class NfsException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Status status;

    public NfsException(Status status) {
        super(status.name(), null, false, false);
        this.status = status;
    }

    public Status status() {
        return status;
    }
}
