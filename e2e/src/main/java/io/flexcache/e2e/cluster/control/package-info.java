/**
 * What stands in for the controllers of Kubernetes. Each class makes one pass over the store, and the cluster's one
 * control thread calls them in turn.
 */
package io.flexcache.e2e.cluster.control;
