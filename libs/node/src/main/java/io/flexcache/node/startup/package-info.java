/**
 * What origin and cache share of starting and stopping. Flags are parsed first, then Quarkus opens the admin address,
 * and then the node starts, so that it is live while it recovers and ready once it serves.
 */
package io.flexcache.node.startup;
