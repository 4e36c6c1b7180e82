/** A replica's own copy of the folder, which only committed steps and repairs may change. */
package io.flexcache.replication.mirror;
