package io.flexcache.cache.link;

import io.flexcache.peering.PeerId;
import java.util.UUID;

/** Who the cache is. {@code run} is a random number other than zero. */
public record CacheIdentity(UUID volumeId, UUID nodeId, PeerId id, long run) {}
