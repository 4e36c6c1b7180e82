/** Mirrors as real processes. */
package io.flexcache.e2e.mirrors;
