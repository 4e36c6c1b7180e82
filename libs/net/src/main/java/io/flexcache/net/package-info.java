/** The network threads and buffers of the servers that clients call. */
package io.flexcache.net;
