/**
 * The operations of NFS versions 4.0 (RFC 7530) and 4.1 (RFC 8881), and from 4.2 those for sparse files (RFC 7862) and
 * extended attributes (RFC 8276). {@link io.flexcache.nfs.v4.Operation} lists them all, each with the method that runs
 * it.
 */
package io.flexcache.nfs.v4;
