package io.flexcache.admin.api;

import java.time.Instant;
import java.util.List;

/**
 * One backup.
 *
 * @param created the moment that it shows
 * @param scheduled whether a schedule took it, and so may delete it
 * @param dataBytes what the volume's data and snapshots took then
 * @param uploadedBytes what no earlier backup had
 * @param tiered whether the volume had cold data, which a restore leaves in the bucket
 * @param dirtyCaches those that held write delegations, and so may have had changes that it lacks
 * @param damagedSegments how many that it uploaded had data which the origin could not read
 */
public record BackupInfo(
        String name,
        Instant created,
        boolean scheduled,
        long dataBytes,
        long uploadedBytes,
        boolean encrypted,
        boolean tiered,
        List<String> dirtyCaches,
        long damagedSegments) {}
