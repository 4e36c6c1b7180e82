/**
 * The origin's room: the credit that keeps space for dirty data, and the scrubber that takes delegations back when
 * they are idle, too many, or the volume is filling.
 */
package io.flexcache.origin.space;
