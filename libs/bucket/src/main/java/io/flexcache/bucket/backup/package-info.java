/**
 * Taking, checking, keeping and restoring backups.
 */
package io.flexcache.bucket.backup;
