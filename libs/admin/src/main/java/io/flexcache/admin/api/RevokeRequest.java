package io.flexcache.admin.api;

import org.jspecify.annotations.Nullable;

/** Names either a path, which covers all below it, or a cache. */
public record RevokeRequest(@Nullable String path, @Nullable String cache, boolean confirmed) {}
