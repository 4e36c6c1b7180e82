/** A session's keys, and the signing and encryption that they are for. The ciphers themselves are the JDK's. */
package io.flexcache.smb.keys;
