/** What the Raft log holds: changes to a data folder's files, as they are on the disk. */
package io.flexcache.replication.step;
