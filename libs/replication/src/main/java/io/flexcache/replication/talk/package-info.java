/** How replicas reach each other, for Ratis and for all else: one port, with gRPC over mutual TLS. */
package io.flexcache.replication.talk;
