package io.flexcache.admin.api;

import java.util.List;

/** Who holds one inode, and who waits for it. {@code kind} is "read", "write" or "lock". */
public record DelegationInfo(String path, long inode, String kind, List<String> holders, List<String> waiters) {}
