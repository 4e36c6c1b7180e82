/** What a node adds when it is one of several replicas: flags, routes and metrics, and passing admin calls on to the leader. */
package io.flexcache.node.replica;
