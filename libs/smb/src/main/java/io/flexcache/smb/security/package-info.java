/**
 * Windows' view of who may do what. A file has one access control list, which NFS sees too, and a security descriptor is
 * made from it, or turned into it, at each request.
 */
package io.flexcache.smb.security;
