/**
 * Leases and oplocks: what a client may cache, and the breaks that take it back. An oplock is kept as a lease without a key.
 * All rest on delegations from the volume, whose recalls become breaks.
 */
package io.flexcache.smb.file.lease;
