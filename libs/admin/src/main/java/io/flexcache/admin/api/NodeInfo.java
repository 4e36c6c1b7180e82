package io.flexcache.admin.api;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What any node says about itself. The addresses are those that it bound, so never port 0.
 *
 * @param peeringAddress null at a cache
 * @param settings every live setting, by the name that {@code flexcache set} takes
 */
public record NodeInfo(
        Role role,
        String version,
        String nfsAddress,
        @Nullable String peeringAddress,
        String adminAddress,
        Map<String, String> settings) {}
