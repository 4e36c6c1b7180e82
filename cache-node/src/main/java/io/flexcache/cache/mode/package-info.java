/** How the cache behaves at present: its own settings, its origin's, and what the state of the link makes of them. */
package io.flexcache.cache.mode;
