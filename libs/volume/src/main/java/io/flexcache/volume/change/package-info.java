/**
 * The rules of a POSIX tree, as pure functions. A mutation is planned into effects once, by the node that holds its
 * inodes; every other copy applies those same effects.
 */
package io.flexcache.volume.change;
