package io.flexcache.identity.ldap;

import com.unboundid.ldap.sdk.Filter;
import io.flexcache.identity.map.Source;
import java.util.List;
import java.util.stream.Stream;

/** Where a kind of directory keeps what the map needs. */
record Schema(
        Source source,
        String userClass,
        String groupClass,
        String userName,
        String groupName,
        List<String> userExtras,
        List<String> groupExtras) {
    static final String PRINCIPAL = "krbPrincipalName";

    /** With the members by DN of RFC 2307bis, and the principals and SIDs of MIT's, Samba's and FreeIPA's schemas. */
    static final Schema RFC_2307 = new Schema(
            Source.LDAP,
            "posixAccount",
            "posixGroup",
            "uid",
            "cn",
            List.of(PRINCIPAL, "sambaSID", "ipaNTSecurityIdentifier"),
            List.of("memberUid", "member", "uniqueMember", "sambaSID", "ipaNTSecurityIdentifier"));

    /** A large group's members come in ranges there, so each member is asked for its groups instead. */
    static final Schema ACTIVE_DIRECTORY = new Schema(
            Source.ACTIVE_DIRECTORY,
            "user",
            "group",
            "sAMAccountName",
            "sAMAccountName",
            List.of("objectSid", "memberOf", "primaryGroupID"),
            List.of("objectSid", "memberOf"));

    Filter users() {
        return Filter.createANDFilter(
                Filter.createEqualityFilter("objectClass", userClass), Filter.createPresenceFilter("uidNumber"));
    }

    /** Also those without a number, since they may be in one that has. */
    Filter groups() {
        return Filter.createEqualityFilter("objectClass", groupClass);
    }

    List<String> userAttributes() {
        return Stream.concat(Stream.of(userName, "uidNumber", "gidNumber"), userExtras.stream())
                .toList();
    }

    List<String> groupAttributes() {
        return Stream.concat(Stream.of(groupName, "gidNumber"), groupExtras.stream())
                .toList();
    }
}
