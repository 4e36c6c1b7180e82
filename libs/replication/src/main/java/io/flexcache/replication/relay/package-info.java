/** Lets clients and caches reach the leader through any replica, so that nothing has to steer them. */
package io.flexcache.replication.relay;
