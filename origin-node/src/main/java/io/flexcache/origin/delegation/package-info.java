/**
 * Who may use each inode without asking, and the queue of those who must wait. Every request at the origin passes the
 * {@link io.flexcache.origin.delegation.Gate}, which recalls what is in its way.
 */
package io.flexcache.origin.delegation;
