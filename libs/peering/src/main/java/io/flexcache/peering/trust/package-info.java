/**
 * Offers, keys and certificates. The origin is its own authority; a cache learns that authority's fingerprint from an
 * offer, and is known by its key from then on.
 */
package io.flexcache.peering.trust;
