package io.flexcache.admin.api;

import java.util.List;

/**
 * How a node tells who is asking.
 *
 * @param digest the same at nodes that have the same identity map, and empty for an empty one
 * @param parts only those that the node has been given
 */
public record IdentityStatus(int users, int groups, String digest, List<Part> parts) {
    // The parts' names.
    public static final String USERS = "Users";
    public static final String DIRECTORY = "Directory";
    public static final String KERBEROS = "Kerberos";
    public static final String NFS_TLS = "NfsTls";

    /** {@code reason} is one word, and {@code message} gives the cause and the remedy. */
    public record Part(String name, boolean ready, String reason, String message) {}
}
