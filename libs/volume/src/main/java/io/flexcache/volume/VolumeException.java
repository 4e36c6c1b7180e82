package io.flexcache.volume;

/** A refusal. It is an ordinary answer, so it carries no stack trace. */
public final class VolumeException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Failure failure;

    public VolumeException(Failure failure) {
        this(failure, failure.name());
    }

    public VolumeException(Failure failure, String message) {
        super(message, null, false, false);
        this.failure = failure;
    }

    public Failure failure() {
        return failure;
    }

    /** The refusal behind a failed future; any other cause counts as an I/O error. */
    public static Failure failureOf(Throwable thrown) {
        for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
            if (cause instanceof VolumeException refusal) {
                return refusal.failure;
            }
        }
        return Failure.IO;
    }
}
