/**
 * Opens, byte-range locks and clients' delegations, which mean the same at every site. Nothing here belongs to one
 * file protocol.
 */
package io.flexcache.volume.sharing;
