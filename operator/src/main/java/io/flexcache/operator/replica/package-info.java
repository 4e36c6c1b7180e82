/**
 * Decides what happens next to a node's replicas: which is added, dropped or restarted, and what the status says of them.
 * Nothing here reads or writes; each decision follows from what exists, so an operator may stop between any two.
 */
package io.flexcache.operator.replica;
