/**
 * Sorted tables whose every change is a record in the log. Recent changes stay in memory, and reach the index only at
 * a checkpoint, after the log is synced.
 */
package io.flexcache.store.table;
