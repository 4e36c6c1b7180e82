/**
 * Makes the cluster hold the objects that a resource wants. Reads come from watches, and nothing is written unless it
 * differs.
 */
package io.flexcache.operator.apply;
