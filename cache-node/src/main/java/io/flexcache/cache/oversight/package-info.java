/** What the origin's administrator asks of every cache: the audit of reads, and access times. No request waits for either. */
package io.flexcache.cache.oversight;
