package io.flexcache.smb.file.lease;

import java.util.UUID;

/** A client's name for a lease. Opens with one key do not break each other's caching. */
public record LeaseKey(UUID clientGuid, UUID key) {}
