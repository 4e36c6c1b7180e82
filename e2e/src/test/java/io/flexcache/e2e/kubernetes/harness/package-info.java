/**
 * Finds or starts a real Kubernetes, and gives tests a namespace in it. Everything goes through the API server, so the
 * cluster may be anywhere.
 */
package io.flexcache.e2e.kubernetes.harness;
