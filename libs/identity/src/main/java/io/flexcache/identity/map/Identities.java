package io.flexcache.identity.map;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A node's view of its volume's identity map. Any thread may call it, and no call blocks. */
public interface Identities {
    /** The longest that {@link #seek} takes. */
    Duration PATIENCE = Duration.ofSeconds(3);

    Identities NONE = () -> Edition.EMPTY;

    Edition edition();

    default IdentityMap current() {
        return edition().map();
    }

    /** Asks the map's sources about a principal that it lacks. It never fails; afterwards the map has the user, if they do. */
    default CompletableFuture<Void> seek(Principal principal) {
        return CompletableFuture.allOf();
    }

    /** Gives a search the end that {@link #seek} promises. */
    static CompletableFuture<Void> patiently(CompletableFuture<?> search) {
        return search.handle((_, _) -> true)
                .completeOnTimeout(false, PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
                .thenRun(() -> {});
    }
}
