/**
 * The caches that are enrolled: their offers, leases and credit, and what is on its way to each.
 */
package io.flexcache.origin.peer;
