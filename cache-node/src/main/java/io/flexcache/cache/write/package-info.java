/**
 * A client's change: made in the cache's own log when the cache holds every inode that it touches, and otherwise sent
 * on to the origin.
 */
package io.flexcache.cache.write;
