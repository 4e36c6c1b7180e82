/**
 * What the store needs of a disk and of an index, and the real ones. The simulation hands in its own.
 */
package io.flexcache.store.disk;
