/**
 * Changes that the origin lacks: the durable journal of them, and sending them on in an order that respects what each
 * depends on.
 */
package io.flexcache.cache.flush;
