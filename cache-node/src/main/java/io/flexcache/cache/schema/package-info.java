/** What the cache keeps in the store beside its copies. CacheSchema declares every table. */
package io.flexcache.cache.schema;
