/**
 * The flexcache command, which is also kubectl flexcache. Each subcommand is one class, and reaches its node by data
 * folder or by resource name.
 */
package io.flexcache.cli;
