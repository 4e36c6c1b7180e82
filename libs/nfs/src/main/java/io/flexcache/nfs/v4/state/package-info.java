/**
 * What an NFSv4 server remembers of its clients: leases, sessions, and the names by which they know their opens, locks
 * and delegations. The node decides what conflicts. Everything here belongs to the event loop.
 */
package io.flexcache.nfs.v4.state;
