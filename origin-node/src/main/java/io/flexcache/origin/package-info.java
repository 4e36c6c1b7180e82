/**
 * The source of truth. {@link io.flexcache.origin.Origin} is the logic, which is handed its loop and store; {@link
 * io.flexcache.origin.OriginNode} gives it real ones and a socket.
 */
package io.flexcache.origin;
