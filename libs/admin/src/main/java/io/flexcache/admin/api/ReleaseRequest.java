package io.flexcache.admin.api;

/**
 * Tells a stopping node not to wait for its clients and caches.
 *
 * @param comesBack whether it will start again on the same folder, so that dirty data is safe where it is
 */
public record ReleaseRequest(boolean comesBack) {}
