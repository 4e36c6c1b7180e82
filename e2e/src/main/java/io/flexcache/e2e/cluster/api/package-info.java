/**
 * The local cluster's API server. Fabric8's CRUD server keeps the objects; this package adds what the real kubectl and
 * operator need of it: discovery, resumable watches, patches, defaults and RBAC.
 */
package io.flexcache.e2e.cluster.api;
