/** The source of truth. {@link io.flexcache.origin.Origin} joins the packages below this one, on any loop and store; {@link io.flexcache.origin.OriginNode} gives it real ones and a socket. */
package io.flexcache.origin;
