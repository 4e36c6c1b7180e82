/** Backups, tiering and thin clones, with real nodes and a real S3 server. */
package io.flexcache.e2e.bucket;
