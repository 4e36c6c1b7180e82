/** Gives copies that are current. A copy is used only under a delegation; a miss asks the origin and throws {@code NotYet}, and the operation starts over with the answer. */
package io.flexcache.cache.fetch;
