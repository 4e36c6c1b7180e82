package io.flexcache.admin.api;

/** What can change while a cache runs. */
public record CacheSettings(boolean isWritebackEnabled, WhenDisconnected whenDisconnected) {
    /** What reads do once the lease has lapsed. */
    public enum WhenDisconnected {
        WAIT,
        SERVE_CACHED
    }
}
