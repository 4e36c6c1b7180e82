/**
 * The sparse cache. {@link io.flexcache.cache.Cache} is the logic, which is handed its loop, store and dialer; {@link
 * io.flexcache.cache.CacheNode} gives it real ones.
 */
package io.flexcache.cache;
