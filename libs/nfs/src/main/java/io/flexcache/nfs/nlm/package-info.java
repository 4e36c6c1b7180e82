/**
 * Version 3's locks: the lock manager (NLM version 4) and the status monitor (NSM) that tells of restarts. They are the
 * node's locks, as version 4's are, and share its grace. All of it belongs to the event loop.
 */
package io.flexcache.nfs.nlm;
