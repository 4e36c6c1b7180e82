package io.flexcache.nfs.export;

import io.flexcache.identity.map.Group;
import io.flexcache.identity.map.IdentityMap;
import io.flexcache.identity.map.User;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Optional;

/**
 * Owners and groups as version 4 spells them: "name@domain", or a number (RFC 8881 section 5.9).
 *
 * @param givesNames whether names are given out; they are always understood
 */
public record Owners(IdentityMap map, boolean givesNames) {
    /** Every client knows these two, so the map need not. */
    private static final Map<Integer, String> WELL_KNOWN = Map.of(0, "root", Export.NOBODY, "nobody");

    /** The number, if it has no name. */
    public String spell(int id, boolean isGroup) {
        if (!givesNames || map.domain().isEmpty()) {
            return Integer.toUnsignedString(id);
        }
        return (isGroup ? map.group(id).map(Group::name) : map.user(id).map(User::name))
                .or(() -> Optional.ofNullable(WELL_KNOWN.get(id))
                        .filter(name -> known(name, isGroup).isEmpty()))
                .map(name -> name + "@" + map.domain())
                .orElseGet(() -> Integer.toUnsignedString(id));
    }

    /** An entry's subject, which is stored as a number unless it is special. */
    public Bytes spell(Ace ace) {
        return ace.isSpecial() || ace.isSid() || !givesNames
                ? ace.who()
                : Bytes.of(spell(Integer.parseUnsignedInt(ace.who().toString()), isGroup(ace)));
    }

    public static boolean isGroup(Ace ace) {
        return (ace.flags() & Ace.IS_GROUP) != 0;
    }

    /** Fails with BADOWNER for a name that the map lacks, or of another domain. */
    public int parse(Bytes owner, boolean isGroup) {
        Status.INVAL.raiseIf(owner.length() == 0);
        String text = new String(owner.toArray(), StandardCharsets.UTF_8);
        int at = text.lastIndexOf('@');
        if (at < 0) {
            try {
                return Integer.parseUnsignedInt(new String(owner.toArray(), StandardCharsets.US_ASCII));
            } catch (NumberFormatException _) {
                throw new NfsException(Status.BADOWNER);
            }
        }
        Status.BADOWNER.raiseIf(
                map.domain().isEmpty() || !text.substring(at + 1).equalsIgnoreCase(map.domain()));
        String name = text.substring(0, at);
        return known(name, isGroup)
                .or(() -> WELL_KNOWN.keySet().stream()
                        .filter(id -> name.equals(WELL_KNOWN.get(id)))
                        .findFirst())
                .orElseThrow(() -> new NfsException(Status.BADOWNER));
    }

    private Optional<Integer> known(String name, boolean isGroup) {
        return isGroup ? map.group(name).map(Group::gid) : map.user(name).map(User::uid);
    }
}
