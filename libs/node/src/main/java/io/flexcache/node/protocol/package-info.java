/** Where the protocols that clients speak plug into a node. Each is a ClientProtocol, listed in Protocols; neither node knows of any. */
package io.flexcache.node.protocol;
