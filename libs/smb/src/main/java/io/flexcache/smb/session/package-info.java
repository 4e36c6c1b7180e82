/** The server's state above the sockets: connections, their credits, sessions and trees. All of it belongs to the server's loop. */
package io.flexcache.smb.session;
