package io.flexcache.crds;

/** What the specs of both resources have. */
public interface NodeSpec {
    StorageSpec storage();

    ExportSpec export();

    PodOptions pod();

    ServiceSpec service();

    NetworkPolicySpec networkPolicy();

    default boolean requireAdminTls() {
        return false;
    }

    default QosSpec qos() {
        return QosSpec.NONE;
    }

    /** A cache has its users from its origin. */
    default IdentitySpec identity() {
        return IdentitySpec.NONE;
    }

    default SmbSpec smb() {
        return SmbSpec.NONE;
    }

    default int replicas() {
        return 1;
    }

    /** An origin is always one. */
    default int constituents() {
        return 1;
    }

    default AuditTo auditTo() {
        return AuditTo.File;
    }
}
