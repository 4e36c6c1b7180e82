package io.flexcache.volume.sharing;

import io.flexcache.volume.Bytes;

/** Who holds an open or a lock: a client machine, and a name of that client's choosing. */
public record Owner(Bytes client, Bytes name) {}
