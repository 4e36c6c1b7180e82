package io.flexcache.admin.api;

import java.util.List;

/** What came of reading all of a backup. It is whole if there are no problems; at most a hundred are named. */
public record BackupVerdict(String name, long objects, long bytes, List<String> problems) {}
