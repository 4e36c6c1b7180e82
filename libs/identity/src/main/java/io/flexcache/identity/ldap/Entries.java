package io.flexcache.identity.ldap;

import com.unboundid.ldap.sdk.DN;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.RDN;
import io.flexcache.identity.map.Group;
import io.flexcache.identity.map.Roster;
import io.flexcache.identity.map.Rules;
import io.flexcache.identity.map.Source;
import io.flexcache.identity.map.User;
import io.flexcache.volume.UserError;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns a directory's entries into users and groups. It must be given every group before the first user. */
final class Entries {
    private static final int SID_HEAD_BYTES = 8;

    private final Schema schema;
    private final List<String> leftOut = new ArrayList<>();
    private final Memberships memberships = new Memberships();
    private final Map<String, String> groupsBySid = new HashMap<>();
    private final List<User> users = new ArrayList<>();
    private final List<Group> groups = new ArrayList<>();

    Entries(Schema schema) {
        this.schema = schema;
    }

    void addGroup(Entry entry) {
        attempt(entry, () -> {
            String key = key(entry.getDN());
            values(entry, "memberUid").forEach(name -> memberships.add(byName(name), key));
            Stream.concat(values(entry, "member"), values(entry, "uniqueMember"))
                    .forEach(member -> memberships.add(key(member), key));
            values(entry, "memberOf").forEach(parent -> memberships.add(key, key(parent)));
            String sid = sid(entry);
            groupsBySid.put(sid, key);
            if (entry.hasAttribute("gidNumber")) {
                int gid = number(entry, "gidNumber");
                memberships.number(key, gid);
                groups.add(new Group(name(entry, schema.groupName()), gid, sid, schema.source()));
            }
        });
    }

    void addUser(Entry entry) {
        attempt(entry, () -> {
            String name = name(entry, schema.userName());
            String sid = sid(entry);
            // Active Directory names the primary group only by the last part of its SID.
            Optional<String> primary = values(entry, "primaryGroupID")
                    .findFirst()
                    .map(rid -> groupsBySid.get(sid.substring(0, sid.lastIndexOf('-') + 1) + rid));
            int uid = number(entry, "uidNumber");
            int gid = primary.filter(_ -> !entry.hasAttribute("gidNumber"))
                    .flatMap(memberships::gid)
                    .orElseGet(() -> number(entry, "gidNumber"));
            if (uid == 0) {
                throw new UserError("a directory cannot make anyone root");
            }
            List<String> keys = new ArrayList<>(List.of(key(entry.getDN()), byName(name)));
            values(entry, "memberOf").map(Entries::key).forEach(keys::add);
            primary.ifPresent(keys::add);
            List<Integer> others =
                    memberships.of(keys).stream().filter(other -> other != gid).toList();
            users.add(new User(name, uid, gid, others, principals(entry, name), sid, schema.source()));
        });
    }

    private void attempt(Entry entry, Runnable adding) {
        try {
            adding.run();
        } catch (UserError e) {
            leftOut.add("%s cannot be used: %s".formatted(Rules.quoted(entry.getDN()), e.getMessage()));
        }
    }

    /** Why each entry that cannot be used cannot. */
    List<String> leftOut() {
        return leftOut;
    }

    /** In the order of their names, so that the same entries make the same map. */
    Roster roster() throws DirectoryFailure {
        if (memberships.isOverfull()) {
            throw new DirectoryFailure(
                    "TooManyEntries",
                    "its groups have over %d members together; narrow ldapBase".formatted(Memberships.MAX_LINKS),
                    null);
        }
        if (users.isEmpty()) {
            throw new DirectoryFailure(
                    "NoUsersFound",
                    "it shows this reader no usable entry that matches %s; see ldapBase, ldapSchema, ldapFilter and ldapBindDn"
                            .formatted(schema.users()),
                    null);
        }
        users.sort(Comparator.comparing(User::name));
        groups.sort(Comparator.comparing(Group::name));
        return new Roster(users, groups);
    }

    /** Of several names, the one in the entry's DN. */
    private String name(Entry entry, String attribute) {
        List<String> names = values(entry, attribute).toList();
        if (names.isEmpty()) {
            throw new UserError("it has no " + attribute);
        }
        RDN own = dn(entry.getDN()).getRDN();
        String name = names.stream()
                .filter(each -> own != null && own.hasAttributeValue(attribute, each))
                .findFirst()
                .orElse(names.getFirst());
        return schema.source() == Source.ACTIVE_DIRECTORY ? name.toLowerCase(Locale.ROOT) : name;
    }

    /** An Active Directory realm is its domain's name in capitals. */
    private List<String> principals(Entry entry, String name) {
        if (schema.source() != Source.ACTIVE_DIRECTORY) {
            return values(entry, Schema.PRINCIPAL).toList();
        }
        String domain = Stream.of(dn(entry.getDN()).getRDNs())
                .filter(part -> part.hasAttribute("dc"))
                .map(part -> part.getAttributeValues()[0])
                .collect(Collectors.joining("."));
        return List.of(name + "@" + domain.toUpperCase(Locale.ROOT));
    }

    private static String sid(Entry entry) {
        byte[] binary = entry.getAttributeValueBytes("objectSid");
        if (binary == null) {
            return Stream.concat(values(entry, "sambaSID"), values(entry, "ipaNTSecurityIdentifier"))
                    .findFirst()
                    .orElse("");
        }
        // MS-DTYP section 2.4.2.2: a revision, a count, a big-endian authority, and little-endian parts.
        if (binary.length < SID_HEAD_BYTES || binary.length != SID_HEAD_BYTES + Integer.BYTES * binary[1]) {
            throw new UserError("its objectSid is malformed");
        }
        var in = ByteBuffer.wrap(binary);
        var text = new StringBuilder("S-" + binary[0] + "-" + (in.getLong() & 0xffff_ffff_ffffL));
        for (in.order(ByteOrder.LITTLE_ENDIAN); in.hasRemaining(); ) {
            text.append('-').append(Integer.toUnsignedString(in.getInt()));
        }
        return text.toString();
    }

    private static int number(Entry entry, String attribute) {
        return Rules.number(
                attribute,
                values(entry, attribute).findFirst().orElseThrow(() -> new UserError("it has no " + attribute)));
    }

    private static Stream<String> values(Entry entry, String attribute) {
        return Stream.ofNullable(entry.getAttributeValues(attribute)).flatMap(Stream::of);
    }

    /** No DN begins so. */
    private static String byName(String name) {
        return "=" + name;
    }

    private static String key(String dn) {
        return dn(dn).toNormalizedString();
    }

    private static DN dn(String text) {
        try {
            return new DN(text);
        } catch (LDAPException e) {
            throw new UserError(Rules.quoted(text) + " is not a DN", e);
        }
    }
}
