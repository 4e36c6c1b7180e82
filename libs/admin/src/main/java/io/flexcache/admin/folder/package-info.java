/**
 * The two small files that the admin side keeps in a node's data folder: how to reach the running node, and its
 * settings. Only their owner can read them.
 */
package io.flexcache.admin.folder;
