/**
 * An origin's use of buckets, put together: its backups and its cold tier.
 */
package io.flexcache.bucket;
