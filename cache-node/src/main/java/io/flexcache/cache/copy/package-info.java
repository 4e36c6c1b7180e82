/** The copies of inodes, names and data as the store has them, whether or not they may be used. */
package io.flexcache.cache.copy;
