package io.flexcache.store.table;

/** One row of a table. */
public record Row<K, V>(K key, V value) {}
