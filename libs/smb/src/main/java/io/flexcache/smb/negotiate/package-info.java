/** What a client and the server agree on first: the dialect, the capabilities, and the algorithms. Nothing here keeps state. */
package io.flexcache.smb.negotiate;
