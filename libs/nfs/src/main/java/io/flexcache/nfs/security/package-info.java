/** RPCSEC_GSS with Kerberos (RFC 2203), and the certificate for RPC over TLS (RFC 9289). Their work is done outside the loop. */
package io.flexcache.nfs.security;
