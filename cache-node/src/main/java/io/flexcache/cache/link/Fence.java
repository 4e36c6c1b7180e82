package io.flexcache.cache.link;

import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.peering.Protocol;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.loop.Futures;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Why the origin last refused this cache. It outlasts restarts and failed dials, and ends with the next welcome. Only
 * the loop may call it.
 */
final class Fence {
    static final String PREFIX = "The origin and this cache cannot peer: ";

    /** What a failed dial said, which starts with the address. */
    private static final Pattern OF_A_DIAL = Pattern.compile(Pattern.quote(PREFIX) + "\\S+:\\d+: ");

    private final Tables tables;
    private @Nullable String refusal;

    Fence(Tables tables) {
        this.tables = tables;
        refusal = tables.get(CacheSchema.REFUSAL);
        // Version 0.1.0 also stored a wrong certificate at the origin's address, which anybody can show.
        if (refusal != null && OF_A_DIAL.matcher(refusal).lookingAt() && !refusal.endsWith(Protocol.REMOVED)) {
            lift();
        }
    }

    Optional<String> refusal() {
        return Optional.ofNullable(refusal);
    }

    void raise(String why) {
        if (!why.equals(refusal)) {
            refusal = why;
            tables.put(CacheSchema.REFUSAL, why);
            Futures.detach(tables.log().syncTo(tables.log().appended()));
        }
    }

    void lift() {
        if (refusal != null) {
            refusal = null;
            tables.delete(CacheSchema.REFUSAL);
        }
    }
}
