/** Serves any volume over NFS. {@link io.flexcache.nfs.NfsServer} is the way in, and joins the packages below it. */
package io.flexcache.nfs;
