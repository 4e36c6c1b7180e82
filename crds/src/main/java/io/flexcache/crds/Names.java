package io.flexcache.crds;

/** The names and ports that the operator and the command line agree on. */
public final class Names {
    public static final String GROUP = "flexcache.io";
    public static final String VERSION = "v1alpha1";

    /** Set to "true", it lets a deletion or a peer's removal go ahead though data may be lost. */
    public static final String DISCARD_ANNOTATION = GROUP + "/discard-dirty-data";

    public static final int NFS_PORT = 2049;
    /** On the Service. The pod may not bind it, and has {@link #POD_PORTMAP_PORT}. */
    public static final int PORTMAP_PORT = 111;

    public static final int POD_PORTMAP_PORT = 7111;
    /** On the Service. The pod may not bind it, and has {@link #POD_SMB_PORT}. */
    public static final int SMB_PORT = 445;

    public static final int POD_SMB_PORT = 7445;
    public static final int PEERING_PORT = 7480;
    public static final int ADMIN_PORT = 7481;
    public static final int REPLICA_PORT = 7482;

    public static final int MAX_CONSTITUENTS = 32;
    public static final String TOKEN_KEY = "token";
    public static final String OFFER_KEY = "offer";

    // A StatefulSet's name has 52 characters at most, and "-origin" takes seven.
    static final String NAME_RULE = "self.metadata.name.matches('^[a-z]([-a-z0-9]{0,43}[a-z0-9])?$')";
    static final String NAME_MESSAGE =
            "the name must start with a letter, and have at most 45 lower-case letters, digits and hyphens";
    static final String READY_PATH = ".status.conditions[?(@.type==\"Ready\")].status";
    static final String REASON_PATH = ".status.conditions[?(@.type==\"Ready\")].reason";
    static final String LABEL_PATTERN = "^[a-z0-9]([-a-z0-9]*[a-z0-9])?$";
    static final String OBJECT_PATTERN = "^[a-z0-9]([-.a-z0-9]*[a-z0-9])?$";
    static final String BUCKET = "s3://[a-z0-9][a-z0-9._-]{1,61}[a-z0-9](/[A-Za-z0-9_][A-Za-z0-9_.=+-]{0,99}){0,8}/?";
    static final String ENDPOINT_PATTERN =
            "^(https?://([A-Za-z0-9][A-Za-z0-9.-]{0,252}|\\[[0-9A-Fa-f:.]{2,45}\\])(:[0-9]{1,5})?/?)?$";
    static final String REGION_PATTERN = "^([A-Za-z0-9][A-Za-z0-9_-]{0,62})?$";
    static final String ADDRESS_PATTERN = "^([A-Za-z0-9.-]+|\\[[0-9A-Fa-f:.]+\\]):[0-9]{1,5}$";
    private static final String NUMBER = "([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9})";
    private static final String EXPONENT = "[eE][+]?[0-9]{1,2}";

    /** What a claim takes, since a disk's size is handed to one as it is written. */
    static final String QUANTITY_PATTERN = "^" + NUMBER + "([kMGTP]|[KMGTP]i|" + EXPONENT + ")?$";

    /** That, and the other spellings that have one meaning. A field of this pattern takes a bare number too. */
    static final String SIZE_PATTERN =
            "^" + NUMBER + "(" + EXPONENT + "| ?([kKMgGtTpP]B?|[kKmMgGtTpP][iI]B?|[kmgtp]i?b|B))?$";

    static final String DURATION_PATTERN =
            "^(" + NUMBER + " ?(ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|w|weeks?) ?)+$";

    // The operator checks the range of a size that Kubernetes cannot read.
    static final String RATE_RULE = "type(self) == int ? self == 0 || self >= 65536"
            + " : self == '0' || !isQuantity(self) || quantity(self).compareTo(quantity('64Ki')) >= 0";
    static final String RATE_MESSAGE = "the rate must be at least 64Ki";
    static final String DEFAULT_REBUILD_RATE = "100Mi";
    static final String REBUILD_RULE = "type(self) == int ? self == 0 || self >= 1048576"
            + " : self == '0' || !isQuantity(self) || quantity(self).compareTo(quantity('1Mi')) >= 0";
    static final String REBUILD_MESSAGE = "the rate must be at least 1Mi";
    static final String REPLICAS_RULE = "self in [1, 3, 5]";
    static final String REPLICAS_MESSAGE = "replicas must be 1, 3 or 5";
    static final String REDUNDANT_PATH = ".status.conditions[?(@.type==\"Redundant\")].status";
    static final String NETWORK_PATTERN = "^[0-9A-Fa-f:.]{2,45}/[0-9]{1,3}$";

    private Names() {}

    /** The name of a node's StatefulSet, NFS Service, ConfigMap and token Secret. {@code role} is origin or cache. */
    public static String node(String resource, String role) {
        return resource + "-" + role;
    }

    public static String pod(String resource, String role) {
        return node(resource, role) + "-0";
    }

    /** The key in an offer's Secret that holds one constituent's offer. */
    public static String offerKey(int constituent) {
        return constituent == 0 ? OFFER_KEY : OFFER_KEY + "-" + constituent;
    }
}
