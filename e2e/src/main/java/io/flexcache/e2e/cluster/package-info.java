/**
 * A cluster for the demo and for quick tests of the operator. The operator and the nodes in it are the real ones, started from the real
 * pod specs; the API server, controllers and kubelet are stand-ins.
 */
package io.flexcache.e2e.cluster;
