package io.flexcache.smb.call;

import java.util.concurrent.CompletableFuture;

/** What stands behind a share. Only the server's loop may call it, and its futures complete there. */
public interface Service {
    /** Why a tree ends, which decides whether its durable opens are kept. */
    enum Ending {
        DISCONNECTED,
        LOGGED_OFF,
        /** The session's last connection broke, or a new session has taken its place. */
        LOST
    }

    /**
     * Answers any command from CREATE on, but CANCEL and ECHO. It may throw or fail with a {@link Refusal}, and an index
     * past the message's end counts as INVALID_PARAMETER.
     */
    CompletableFuture<Reply> handle(Request request);

    /** Ends the tree's opens, and answers what waits on them. */
    CompletableFuture<Void> end(Tree tree, Ending why);
}
