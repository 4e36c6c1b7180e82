/** The cache's copy of the origin's identity map. It is kept on disk, so a cache that is cut off goes on knowing its users. */
package io.flexcache.cache.users;
