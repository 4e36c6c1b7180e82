/** What the servers of all protocols must know of the network. */
package io.flexcache.volume.net;
