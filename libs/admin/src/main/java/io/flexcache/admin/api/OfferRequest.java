package io.flexcache.admin.api;

import org.jspecify.annotations.Nullable;

/**
 * Asks for an offer.
 *
 * @param name what the origin will call the cache, or null to have one made up
 * @param address where the cache will dial, or null for the origin's own idea of its address
 * @param lifetimeSeconds null for two days
 */
public record OfferRequest(
        @Nullable String name,
        @Nullable String address,
        @Nullable Long lifetimeSeconds) {}
