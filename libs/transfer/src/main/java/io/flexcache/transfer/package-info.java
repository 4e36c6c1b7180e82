/** Copies a tree from a source to a sink: import, export, cloning and filling. Either end may be behind the admin API. */
package io.flexcache.transfer;
