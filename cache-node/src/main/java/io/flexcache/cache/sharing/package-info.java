/** The opens, locks and delegations of the cache's clients, and the delegations of the cache's own that they rest on. */
package io.flexcache.cache.sharing;
