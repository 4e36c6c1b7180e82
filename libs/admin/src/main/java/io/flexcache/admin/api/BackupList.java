package io.flexcache.admin.api;

import java.time.Instant;
import java.util.List;

/** What a prefix has: its backups, oldest first, and the holds that keep data there beside them. */
public record BackupList(List<BackupInfo> backups, List<Hold> holds) {
    /** An origin's word that it needs data there: it tiers to it, is a thin clone, or is in the middle of a backup or restore. */
    public record Hold(String name, String holder, Instant renewed) {}
}
