/** Reading stored data at the origin, which has no other copy to turn to: damage is logged with its path, and is an error for the reader. */
package io.flexcache.origin.damage;
