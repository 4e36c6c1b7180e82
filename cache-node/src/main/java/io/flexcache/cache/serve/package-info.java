/** The volume as the cache's clients use it. */
package io.flexcache.cache.serve;
