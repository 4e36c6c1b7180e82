/** A node's data folder while the node runs, and how nodes keep peering messages in it. */
package io.flexcache.node.folder;
