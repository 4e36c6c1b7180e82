/** Requests and responses as bytes: the header that all have, their sizes, and their signatures. */
package io.flexcache.smb.wire;
