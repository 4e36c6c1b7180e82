package io.flexcache.admin.api;

/** Names a folder on the cache's host. */
public record SalvageRequest(String folder) {}
