package io.flexcache.peering;

/** One of a link's two connections. Each keeps its own order; there is none between them. */
public enum Lane {
    CONTROL,
    BULK
}
