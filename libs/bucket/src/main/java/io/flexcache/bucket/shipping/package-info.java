/**
 * Copying a running store's segments to a prefix, and the rows that say where each is. Backups and the tier share them.
 */
package io.flexcache.bucket.shipping;
