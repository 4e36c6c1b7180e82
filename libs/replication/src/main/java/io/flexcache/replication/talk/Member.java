package io.flexcache.replication.talk;

import io.flexcache.peering.trust.Address;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import java.util.List;
import java.util.Optional;

/**
 * One disk's part in a group. A replica that has lost or dropped its Raft log has forgotten its votes, so it comes back as
 * another member, of the same name.
 */
public record Member(String name, String life, Address address) {
    /** As Ratis knows it. */
    public String id() {
        return name + "_" + life;
    }

    /** This member's entry in a list, which may have another address. */
    public Optional<Member> in(List<Member> members) {
        return members.stream().filter(member -> member.id().equals(id())).findAny();
    }

    public static Member of(String id, String address) {
        int cut = id.lastIndexOf('_');
        return new Member(id.substring(0, cut), id.substring(cut + 1), Address.parse(address));
    }

    public Encoder encode(Encoder out) {
        return out.text(id()).text(address.toString());
    }

    public static Member decode(Decoder in) {
        return of(in.text(), in.text());
    }
}
