/**
 * Real nodes, as processes, used over NFS.
 */
package io.flexcache.e2e.data;
