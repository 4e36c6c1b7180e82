/** Bringing what nobody waits for yet: data ahead of a reader, the names, files and write delegations around a run of misses, and copies after an outage. It gives way to clients' own misses, and to other sites. */
package io.flexcache.cache.ahead;
