package io.flexcache.bucket.backup;

import java.util.List;
import java.util.concurrent.CompletableFuture;

/** What a backup needs of the origin. Only the loop may call it. */
public interface Writers {
    /** Brings in the dirty data of the caches that can send it soon. They write around until {@link #resume}. */
    CompletableFuture<Void> gather();

    /** The names of the caches that may have changes which the origin lacks. */
    List<String> dirty();

    void resume();
}
