/**
 * Who watches which directories, at any site. Every change reaches the origin, and only it has the whole tree, so all notices
 * are made here.
 */
package io.flexcache.origin.watch;
