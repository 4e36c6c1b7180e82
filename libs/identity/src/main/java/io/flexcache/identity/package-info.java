/** The origin's side of the identity map: its sources, which are commands, a file and a directory, and the one map made of them. */
package io.flexcache.identity;
