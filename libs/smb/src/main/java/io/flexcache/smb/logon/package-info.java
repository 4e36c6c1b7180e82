/** Who a client is: SPNEGO around Kerberos or NTLMv2, checked against the identity map on a thread of its own. */
package io.flexcache.smb.logon;
