/** What the flexcache command and the nodes' own programs have in common: how a command line fails, the version, and export, which both offer. */
package io.flexcache.command;
