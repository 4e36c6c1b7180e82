/** A cache's part in an orderly stop: flushing, and then giving back all that it holds, so that nobody waits for it while it is gone. */
package io.flexcache.cache.stop;
