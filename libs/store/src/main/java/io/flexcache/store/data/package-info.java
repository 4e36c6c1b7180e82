/**
 * Files' bytes: which range lies where in the log, reading them with their checksums, and compaction. A range that has
 * no extent is unknown, which only happens at a cache.
 */
package io.flexcache.store.data;
