package io.flexcache.admin.api;

import java.util.List;

/** A salvaged file, with the ranges that the cache lacked as "start-end"; those read as zeros. */
public record SalvagedFile(String path, long size, List<String> missingRanges) {}
