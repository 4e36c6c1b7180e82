package io.flexcache.nfs.nlm;

import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;

/** A lock that a host asks for, and whether it asked with LOCK_MSG, and so wants to be called back in that manner. */
record Wish(Host host, InodeId file, Claim.Lock lock, LockName name, boolean byMessage) {}
