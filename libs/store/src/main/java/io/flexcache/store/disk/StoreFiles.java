package io.flexcache.store.disk;

/** Where a store keeps its log, the echo of the log's latest rows, and its index. */
public record StoreFiles(Disk log, Disk echo, Index index) {}
