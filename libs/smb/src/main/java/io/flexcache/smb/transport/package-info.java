/**
 * Sockets and their threads, which read frames, check signatures and decrypt, and do the reverse for responses. It bounds
 * the connections, and the memory that their frames hold.
 */
package io.flexcache.smb.transport;
