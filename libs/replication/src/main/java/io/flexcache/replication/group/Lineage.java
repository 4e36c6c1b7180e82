package io.flexcache.replication.group;

import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** A group, and those whose place it has taken by force. Their members must never lead again. */
public record Lineage(UUID group, List<UUID> superseded) {
    /** Of a folder that is in no group. */
    public static final Lineage NONE = new Lineage(new UUID(0, 0), List.of());

    private static final int REMEMBERED = 32;

    /** A new group in this one's place. */
    public Lineage next() {
        return new Lineage(
                UUID.randomUUID(),
                equals(NONE)
                        ? List.of()
                        : Stream.concat(Stream.of(group), superseded.stream())
                                .limit(REMEMBERED)
                                .toList());
    }

    public boolean supersedes(Lineage other) {
        return superseded.contains(other.group);
    }

    Encoder encode(Encoder out) {
        out.number(superseded.size());
        Stream.concat(Stream.of(group), superseded.stream())
                .forEach(id -> out.number(id.getMostSignificantBits()).number(id.getLeastSignificantBits()));
        return out;
    }

    static Lineage decode(Decoder in) {
        List<UUID> all = new ArrayList<>();
        for (int left = in.integer(); left >= 0; left--) {
            all.add(new UUID(in.number(), in.number()));
        }
        return new Lineage(all.getFirst(), List.copyOf(all.subList(1, all.size())));
    }
}
