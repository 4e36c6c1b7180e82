/**
 * The log of checksummed records in segment files, with group commit and recovery. It knows nothing of what the
 * records mean.
 */
package io.flexcache.store.log;
