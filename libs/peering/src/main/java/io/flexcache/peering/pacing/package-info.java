/**
 * Keeps what waits for a slow link at the sender, where a renewal can pass it, and out of sockets and routers, where
 * nothing can. Each end measures its own way of the link, and sends large messages in parts.
 */
package io.flexcache.peering.pacing;
