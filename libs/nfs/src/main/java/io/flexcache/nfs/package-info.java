/**
 * Serves any volume over NFS. {@link io.flexcache.nfs.NfsServer} is the way in; the rest of this package is what the
 * protocol's versions share.
 */
package io.flexcache.nfs;
