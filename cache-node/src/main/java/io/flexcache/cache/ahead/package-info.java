/** Fetching what nobody waits for yet: ahead of a reader, ahead of a walk, after an outage, and in the background. It gives way to clients' own misses. */
package io.flexcache.cache.ahead;
