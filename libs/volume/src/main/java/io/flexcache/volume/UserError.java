package io.flexcache.volume;

/** Something that the user can put right. Its message is the one line that they see, without a stack trace. */
public class UserError extends RuntimeException {
    private static final long serialVersionUID = 1;

    public UserError(String message) {
        super(message);
    }

    public UserError(String message, Throwable cause) {
        super(message, cause);
    }
}
