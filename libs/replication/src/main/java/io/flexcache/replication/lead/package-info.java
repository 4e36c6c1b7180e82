/** A leader's store, whose writes become steps and whose syncs wait for a majority. */
package io.flexcache.replication.lead;
