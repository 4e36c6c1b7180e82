/** Reading users and groups from an LDAP directory, always over TLS. Every call blocks, so none is made on a loop. */
package io.flexcache.identity.ldap;
