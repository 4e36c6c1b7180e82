package io.flexcache.volume;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * A page of a directory, without "." and "..".
 *
 * @param known the attributes of those entries that the node could give without waiting
 * @param last whether no entry follows this page
 */
public record Listing(Attributes directory, List<Entry> entries, Map<InodeId, Attributes> known, boolean last) {

    /** A page of the first {@code limit} entries; {@code toTheEnd} says that no others follow those given. */
    public static Listing of(
            Attributes directory,
            List<Entry> entries,
            int limit,
            boolean toTheEnd,
            Function<InodeId, Optional<Attributes>> atHand) {
        List<Entry> page = entries.subList(0, Math.min(limit, entries.size()));
        Map<InodeId, Attributes> known = new HashMap<>();
        page.forEach(entry -> atHand.apply(entry.inode()).ifPresent(found -> known.put(found.id(), found)));
        return new Listing(directory, page, known, toTheEnd && entries.size() <= limit);
    }
}
