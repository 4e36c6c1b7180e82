/**
 * What follows a restore from a backup, or a promotion: a new era, and taking back the caches of the last.
 */
package io.flexcache.origin.revival;
