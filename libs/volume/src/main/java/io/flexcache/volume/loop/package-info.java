/**
 * The one thread on which a node decides things, with its clock. Logic is handed a {@link
 * io.flexcache.volume.loop.Loop}, so a simulation can run the same classes in simulated time.
 */
package io.flexcache.volume.loop;
