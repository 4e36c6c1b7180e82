/**
 * Finding RPC programs (RFC 1833): the portmapper that tells clients of this server's, and the calls to the programs that a
 * client's own portmapper tells of.
 */
package io.flexcache.nfs.portmap;
