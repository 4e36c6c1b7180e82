/**
 * Calls a node's admin API, for the command line and the operator. The transport is handed in, since a node is reached
 * directly or through a Kubernetes API server.
 */
package io.flexcache.admin.client;
