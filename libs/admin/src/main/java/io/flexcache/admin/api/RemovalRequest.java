package io.flexcache.admin.api;

/** Asks the origin to cut off the cache with this id or name. {@code force} revokes its write delegations. */
public record RemovalRequest(String cache, boolean force) {}
