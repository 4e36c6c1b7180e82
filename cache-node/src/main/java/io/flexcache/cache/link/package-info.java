/**
 * The cache's session with its origin: dialling, the handshake, the lease, and requests with their answers.
 */
package io.flexcache.cache.link;
