/** The order in which a node stops after a signal, and how long each step may take. What a step means is left to the node. */
package io.flexcache.node.stop;
