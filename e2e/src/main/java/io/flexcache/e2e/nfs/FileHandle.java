package io.flexcache.e2e.nfs;

import io.flexcache.volume.Bytes;

/** The server's name for a file. It is valid at every site of the volume. */
public record FileHandle(Bytes value) {}
