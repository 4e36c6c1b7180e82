/** Apache Ratis, as the rest of the module needs it. */
package io.flexcache.replication.raft;
