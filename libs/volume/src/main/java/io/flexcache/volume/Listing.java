package io.flexcache.volume;

import java.util.List;
import java.util.Map;

/**
 * A page of a directory, without "." and "..".
 *
 * @param known the attributes of those entries that the node could give without waiting
 * @param last whether no entry follows this page
 */
public record Listing(Attributes directory, List<Entry> entries, Map<InodeId, Attributes> known, boolean last) {}
