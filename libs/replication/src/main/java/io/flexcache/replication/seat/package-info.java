/** A replica while its Raft server runs: following, leading, and the ways in which its process ends. */
package io.flexcache.replication.seat;
