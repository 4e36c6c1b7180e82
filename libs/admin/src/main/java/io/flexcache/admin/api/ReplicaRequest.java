package io.flexcache.admin.api;

import org.jspecify.annotations.Nullable;

/** Names the replica that is to lead, or to be removed. {@code confirmed} is for forcing one to lead. */
public record ReplicaRequest(@Nullable String name, boolean confirmed) {}
