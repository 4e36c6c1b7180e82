/**
 * A small NFSv3 client, with which the demo and the tests use a node as an application would, on a machine whose
 * kernel cannot mount it.
 */
package io.flexcache.e2e.nfs;
