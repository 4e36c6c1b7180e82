/** The remote quota protocol, by which {@code quota} on a client shows a user's or a group's limits. */
package io.flexcache.nfs.rquota;
