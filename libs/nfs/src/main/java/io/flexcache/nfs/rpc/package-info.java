/**
 * ONC RPC over TCP (RFC 5531) and XDR (RFC 4506). One event loop runs every connection of a server, so whatever is
 * built on it needs no locks, and must never block.
 */
package io.flexcache.nfs.rpc;
