/**
 * A cluster for machines without Kubernetes. The operator and the nodes in it are the real ones, started from the real
 * pod specs; the API server, controllers and kubelet are stand-ins.
 */
package io.flexcache.e2e.cluster;
