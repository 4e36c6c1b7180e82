/** Copying between replicas beside the log: rebuilding a folder, and mending parts of one. */
package io.flexcache.replication.repair;
