/** The sparse cache. {@link io.flexcache.cache.Cache} joins the packages below this one, on any loop, store and dialer; {@link io.flexcache.cache.CacheNode} gives it real ones. */
package io.flexcache.cache;
