/** Origins and caches of several replicas, as real processes. */
package io.flexcache.e2e.replicas;
