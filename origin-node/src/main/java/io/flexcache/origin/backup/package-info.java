/**
 * The origin's side of its buckets: the caches' dirty data before a backup, the routes, and starting from a backup.
 */
package io.flexcache.origin.backup;
