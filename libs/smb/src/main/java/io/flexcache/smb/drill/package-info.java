/**
 * The SMB client of {@code flexcache train}. It sends what Linux sends, so that the profiles in a node's ahead-of-time
 * cache are those of real work.
 */
package io.flexcache.smb.drill;
