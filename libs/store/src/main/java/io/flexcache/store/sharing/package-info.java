/** What origin and cache do alike for their clients' opens, locks and delegations, and the rows that let clients reclaim them after a restart. */
package io.flexcache.store.sharing;
