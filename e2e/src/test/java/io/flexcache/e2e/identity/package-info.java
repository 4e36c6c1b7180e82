/** The identity map on real nodes, from commands, a file and a real directory. */
package io.flexcache.e2e.identity;
