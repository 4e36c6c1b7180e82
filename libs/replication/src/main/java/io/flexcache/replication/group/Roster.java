package io.flexcache.replication.group;

import io.flexcache.peering.trust.Address;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.regex.Pattern;

/** Where to look for the other replicas. Who has a vote is Raft's to say; the first here founds a new group. */
public record Roster(SequencedMap<String, Address> addresses) {
    /** Five, and two more while a volume moves. */
    public static final int MAX_REPLICAS = 7;

    private static final Pattern NAME = Pattern.compile("[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?");

    /** Takes NAME=HOST:PORT, between commas or on lines of their own. Throws a {@link UserError} for anything else. */
    public static Roster parse(String text) {
        SequencedMap<String, Address> addresses = new LinkedHashMap<>();
        for (String entry : text.replace("\uFEFF", "").split("[,\r\n]", -1)) {
            if (entry.isBlank()) {
                continue;
            }
            int cut = entry.indexOf('=');
            String name = entry.substring(0, Math.max(0, cut)).strip();
            if (!NAME.matcher(name).matches()) {
                throw new UserError(
                        "\"%s\" is not a replica; write NAME=HOST:PORT, with a name of up to 63 small letters, digits and '-'"
                                .formatted(Bytes.of(entry.strip())));
            }
            Address address = Address.parse(entry.substring(cut + 1));
            if (addresses.containsValue(address) || addresses.putIfAbsent(name, address) != null) {
                throw new UserError(
                        "the replica %s=%s has the name or the address of another".formatted(name, address));
            }
        }
        if (addresses.isEmpty() || addresses.size() > MAX_REPLICAS) {
            throw new UserError("%d replicas are listed; list from 1 to %d".formatted(addresses.size(), MAX_REPLICAS));
        }
        return new Roster(addresses);
    }

    /** Throws a {@link UserError} if it is not listed. */
    public Address addressOf(String name) {
        Address address = addresses.get(name);
        if (address == null) {
            throw new UserError("this replica, \"%s\", is not in the list, which has %s"
                    .formatted(Bytes.of(name), String.join(", ", addresses.keySet())));
        }
        return address;
    }
}
