/**
 * What passes between the connections and the services behind a share. A service sees one request at a time, from a user
 * who has logged on, and knows nothing of sockets, credits or keys.
 */
package io.flexcache.smb.call;
