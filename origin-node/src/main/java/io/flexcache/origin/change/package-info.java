/**
 * Changing the volume: mutations that the origin plans, for its own clients or a cache's, and changes that caches
 * planned and flush. Each is applied once.
 */
package io.flexcache.origin.change;
