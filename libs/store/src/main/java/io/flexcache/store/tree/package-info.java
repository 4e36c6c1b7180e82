/**
 * Inodes and directories in the tables. It applies planned effects and decides nothing; a cache's tree may lack any
 * part.
 */
package io.flexcache.store.tree;
