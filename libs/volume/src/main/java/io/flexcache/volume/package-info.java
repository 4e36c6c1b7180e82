/**
 * A file system by inode, free of any wire type. File servers call a {@link io.flexcache.volume.Volume}; origin and
 * cache each provide one.
 */
package io.flexcache.volume;
