/** The status codes of all NFS versions, and how a volume's refusals become them. */
package io.flexcache.nfs.status;
