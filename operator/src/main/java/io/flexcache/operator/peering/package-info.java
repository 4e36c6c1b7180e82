/**
 * Enrols caches without anyone's help: offers within the cluster, named offers for other clusters, and the removal of
 * peers that are no longer wanted.
 */
package io.flexcache.operator.peering;
