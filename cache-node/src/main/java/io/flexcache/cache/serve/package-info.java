/**
 * The volume as the cache's clients use it, and their opens and locks.
 */
package io.flexcache.cache.serve;
