/** Publishes a node's status, its clients' operations and its limits on /q/metrics. */
package io.flexcache.node.metrics;
