/** Accepting Kerberos tickets with the keys of a keytab, on the JDK's GSS. A node never talks to a KDC. */
package io.flexcache.identity.kerberos;
