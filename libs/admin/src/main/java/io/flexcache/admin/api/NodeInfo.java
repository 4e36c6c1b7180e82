package io.flexcache.admin.api;

import com.fasterxml.jackson.annotation.JsonCreator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What any node says about itself. The addresses are those that it bound, so never port 0.
 *
 * @param peeringAddress null at a cache
 * @param settings every live setting, by the name that {@code flexcache set} takes
 * @param stopping what a node that is stopping waits for, as a sentence; null while it is not stopping
 * @param smbAddress null unless it serves SMB
 */
public record NodeInfo(
        Role role,
        String version,
        String nfsAddress,
        @Nullable String peeringAddress,
        String adminAddress,
        Map<String, String> settings,
        @Nullable String stopping,
        @Nullable String smbAddress) {
    @JsonCreator
    public NodeInfo {}

    /** Of a node that does not serve SMB. */
    public NodeInfo(
            Role role,
            String version,
            String nfsAddress,
            @Nullable String peeringAddress,
            String adminAddress,
            Map<String, String> settings,
            @Nullable String stopping) {
        this(role, version, nfsAddress, peeringAddress, adminAddress, settings, stopping, null);
    }

    /** Of a node that is not stopping. */
    public NodeInfo(
            Role role,
            String version,
            String nfsAddress,
            @Nullable String peeringAddress,
            String adminAddress,
            Map<String, String> settings) {
        this(role, version, nfsAddress, peeringAddress, adminAddress, settings, null);
    }
}
