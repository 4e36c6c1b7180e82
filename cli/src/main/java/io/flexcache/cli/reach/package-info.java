/**
 * The node that a command is for: one on this host, by its data folder, or one in a cluster, by its resource.
 */
package io.flexcache.cli.reach;
