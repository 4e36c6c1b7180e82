/**
 * Pure functions from a resource to the Kubernetes objects that it wants. Nothing here talks to a cluster.
 */
package io.flexcache.operator.desired;
