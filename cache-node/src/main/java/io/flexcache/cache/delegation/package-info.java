/**
 * The delegations that the cache holds, and giving them back. Write delegations are durable; the others end with the
 * session or the process.
 */
package io.flexcache.cache.delegation;
