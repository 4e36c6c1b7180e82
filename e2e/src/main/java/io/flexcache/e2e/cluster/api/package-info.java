/**
 * The local cluster's API server. Fabric8's CRUD server keeps the objects; this package adds what the operator and the
 * command need of it: resumable watches, patches, defaults and the pod proxy.
 */
package io.flexcache.e2e.cluster.api;
