/**
 * The audit log: who did what to which path, as JSON lines. Both nodes write one, from a thread of its own, and
 * neither waits for it.
 */
package io.flexcache.node.audit;
