/** A client's lookups, listings, reads and seeks: from the copy where it is current, and after asking the origin where it is not. */
package io.flexcache.cache.read;
