/**
 * Making room by dropping clean copies. Nothing that the origin lacks is ever dropped.
 */
package io.flexcache.cache.eviction;
