package io.flexcache.identity.ldap;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which directory to read, and how.
 *
 * @param urls tried in order
 * @param bindDn empty to read anonymously
 * @param filter narrows the users; empty for all
 * @param caFile null to trust the authorities that Java does
 */
public record LdapOptions(
        List<String> urls,
        String base,
        boolean isActiveDirectory,
        String bindDn,
        String filter,
        Duration refresh,
        @Nullable Path passwordFile,
        @Nullable Path caFile) {}
