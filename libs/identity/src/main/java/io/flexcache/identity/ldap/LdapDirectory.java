package io.flexcache.identity.ldap;

import static java.util.Objects.requireNonNull;

import com.unboundid.asn1.ASN1OctetString;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPConnection;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.ResultCode;
import com.unboundid.ldap.sdk.SearchRequest;
import com.unboundid.ldap.sdk.SearchResult;
import com.unboundid.ldap.sdk.SearchScope;
import com.unboundid.ldap.sdk.controls.SimplePagedResultsControl;
import io.flexcache.identity.map.Principal;
import io.flexcache.identity.map.Roster;
import io.flexcache.identity.map.Rules;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** The searches of one directory. Each call makes a connection of its own, and blocks. */
public record LdapDirectory(LdapOptions options) {
    private static final int PAGE_ENTRIES = 500;
    private static final int MAX_PAGES = Roster.MAX_ENTRIES / 10;

    /** Every user and group. {@code leftOut} hears why an entry cannot be used. */
    public Roster read(Consumer<String> leftOut) throws DirectoryFailure {
        Schema schema = schema();
        Entries whole = Dialer.ask(options, connection -> {
            var entries = new Entries(schema);
            search(connection, schema.groups(), schema.groupAttributes(), entries::addGroup);
            search(connection, users(), schema.userAttributes(), entries::addUser);
            return entries;
        });
        whole.leftOut().forEach(leftOut);
        return whole.roster();
    }

    /** Whether some user may be that principal. Its name goes as a value, so nothing in it is read as a filter. */
    public boolean has(Principal principal) throws DirectoryFailure {
        Filter named = Filter.createORFilter(
                Filter.createEqualityFilter(schema().userName(), principal.name()),
                Filter.createEqualityFilter(Schema.PRINCIPAL, principal.toString()));
        return Dialer.ask(options, connection -> {
            var found = new AtomicBoolean();
            search(
                    connection,
                    Filter.createANDFilter(users(), named),
                    List.of(SearchRequest.NO_ATTRIBUTES),
                    _ -> found.set(true));
            return found.get();
        });
    }

    private Schema schema() {
        return options.isActiveDirectory() ? Schema.ACTIVE_DIRECTORY : Schema.RFC_2307;
    }

    private Filter users() throws DirectoryFailure {
        try {
            return options.filter().isEmpty()
                    ? schema().users()
                    : Filter.createANDFilter(schema().users(), Filter.create(options.filter()));
        } catch (LDAPException e) {
            throw new DirectoryFailure(
                    "BadDirectorySettings", "ldapFilter is not an LDAP filter: " + Dialer.innermost(e), e);
        }
    }

    private void search(LDAPConnection connection, Filter filter, List<String> attributes, Consumer<Entry> each)
            throws DirectoryFailure {
        var request = new SearchRequest(options.base(), SearchScope.SUB, filter, attributes.toArray(String[]::new));
        // A server that does not page would send everything at once.
        request.setSizeLimit(Roster.MAX_ENTRIES + 1);
        ASN1OctetString cookie = null;
        int count = 0;
        try {
            for (int page = 0; page < MAX_PAGES && count <= Roster.MAX_ENTRIES; page++) {
                request.setControls(new SimplePagedResultsControl(PAGE_ENTRIES, cookie));
                SearchResult result = connection.search(request);
                requireNonNull(result.getSearchEntries()).forEach(each);
                count += result.getEntryCount();
                SimplePagedResultsControl paging = SimplePagedResultsControl.get(result);
                if ((paging == null || !paging.moreResultsToReturn()) && count <= Roster.MAX_ENTRIES) {
                    return;
                }
                cookie = paging == null ? null : paging.getCookie();
            }
        } catch (LDAPException e) {
            throw explained(e);
        }
        throw new DirectoryFailure(
                "TooManyEntries",
                "it has over %d users or groups; narrow ldapBase or ldapFilter".formatted(Roster.MAX_ENTRIES),
                null);
    }

    private DirectoryFailure explained(LDAPException e) {
        ResultCode code = e.getResultCode();
        if (code.equals(ResultCode.NO_SUCH_OBJECT)
                || code.equals(ResultCode.INVALID_DN_SYNTAX)
                || code.equals(ResultCode.REFERRAL)) {
            return new DirectoryFailure(
                    "BadDirectorySettings",
                    "it has no entry %s for this reader; see ldapBase".formatted(Rules.quoted(options.base())),
                    e);
        }
        if (code.equals(ResultCode.SIZE_LIMIT_EXCEEDED)) {
            return new DirectoryFailure(
                    "TooManyEntries",
                    "it stopped at its size limit; raise that for this reader's paged searches, or narrow ldapBase or ldapFilter",
                    e);
        }
        return new DirectoryFailure(
                code.isConnectionUsable() ? "SearchRefused" : "DirectoryUnreachable",
                "a search ended with \"%s\": %s".formatted(code.getName(), Dialer.innermost(e)),
                e);
    }
}
