package io.flexcache.admin.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an origin's status says of its cold data. Counters count from the node's start.
 *
 * @param coldBytes the data that only a bucket has
 * @param diskUsedBytes the rest, and the index
 * @param sources the other volumes' prefixes that it still reads from, as a thin clone
 * @param problem why data cannot move, or be read
 */
public record TierStatus(
        long coldBytes,
        long diskUsedBytes,
        long diskTotalBytes,
        List<String> sources,
        long cooledBytes,
        long fetchedBytes,
        long broughtBackBytes,
        @Nullable String problem) {}
