/**
 * The link between a cache and its origin, as their logic sees it. Messages are the classes generated from {@code
 * peering.proto}.
 */
package io.flexcache.peering;
