/**
 * What a prefix holds: objects that check themselves, the backups and holds that name them, and deleting the rest.
 */
package io.flexcache.bucket.archive;
