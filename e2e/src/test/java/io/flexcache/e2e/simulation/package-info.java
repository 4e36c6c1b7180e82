/**
 * The real origin, cache and store logic under a simulated clock, network and disk. A seed decides everything, so a
 * failure replays.
 */
package io.flexcache.e2e.simulation;
