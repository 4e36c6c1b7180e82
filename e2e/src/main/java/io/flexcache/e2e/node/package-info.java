/**
 * Real nodes and commands as processes, started through bin/flexcache. They run what make build last built.
 */
package io.flexcache.e2e.node;
