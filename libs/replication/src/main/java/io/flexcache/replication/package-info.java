/**
 * A node on several disks and machines. Each replica keeps the same data folder, through Apache Ratis; the one that leads
 * runs the node, and the others pass clients on to it. Start at {@link io.flexcache.replication.Replica}.
 */
package io.flexcache.replication;
