/** Reads the tree as a snapshot has it, and takes the tree back to that. It works on a whole store, from the versions that the store keeps. */
package io.flexcache.store.past;
