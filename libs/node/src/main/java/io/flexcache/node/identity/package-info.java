/** What both nodes show of who is asking: the identity map, and the health of the keytab, certificates and sources of users. */
package io.flexcache.node.identity;
