/**
 * NFS version 3 and its MOUNT protocol (RFC 1813). Neither keeps any state but the duplicate request cache.
 */
package io.flexcache.nfs.v3;
