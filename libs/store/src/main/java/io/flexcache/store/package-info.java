/**
 * A durable file tree on one disk, which both nodes keep theirs in. {@link io.flexcache.store.Store} joins the log,
 * the tables, the data and the tree, and keeps them within the node's size.
 */
package io.flexcache.store;
