package io.flexcache.admin.settings;

import io.flexcache.admin.api.BucketAddress;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.SettingType.Choice;
import io.flexcache.admin.settings.SettingType.Limit;
import io.flexcache.admin.settings.SettingType.Networks;
import io.flexcache.admin.settings.SettingType.Period;
import io.flexcache.admin.settings.SettingType.Quotas;
import io.flexcache.admin.settings.SettingType.Rate;
import io.flexcache.admin.settings.SettingType.Schedule;
import io.flexcache.admin.settings.SettingType.SizeFrom;
import io.flexcache.admin.settings.SettingType.SizeUpTo;
import io.flexcache.admin.settings.SettingType.Switch;
import io.flexcache.admin.settings.SettingType.Text;
import io.flexcache.admin.settings.SettingType.Words;
import io.flexcache.admin.text.Typed;
import io.flexcache.volume.UserError;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Every setting, declared once. The nodes' flags, {@code flexcache set}, the admin API, the operator and docs/settings.md
 * follow from this list, and a test holds the resources' definitions to it. Add a new one just before {@link #SIZE}.
 */
public enum Setting {
    WRITEBACK(
            "writeback",
            At.CACHE,
            new Switch(),
            "false",
            "isWritebackEnabled",
            "Acknowledge writes from the cache's own disk, and send them to the origin afterwards."),
    WHEN_DISCONNECTED(
            "whenDisconnected",
            At.CACHE,
            new Choice("Wait", "ServeCached"),
            "Wait",
            "whenDisconnected",
            "What reads do while the origin cannot be reached. ServeCached may give stale data."),
    GLOBAL_FILE_LOCKING(
            "globalFileLocking",
            At.ORIGIN,
            new Switch(),
            "false",
            "globalFileLocking",
            "Let a cut-off cache go on serving current data, while writers that conflict with it wait."),
    JUNCTION_PATH(
            "junctionPath",
            At.BOTH,
            new Text(
                    "PATH",
                    "(/[A-Za-z0-9_][A-Za-z0-9_.-]{0,62}){1,8}",
                    "a path like /vol, of letters, digits, '.', '_' and '-'"),
            "/vol",
            "export.junctionPath",
            "The path that NFS clients mount."),
    SQUASH(
            "squash",
            At.BOTH,
            new Choice("None", "Root", "All"),
            "None",
            "export.squash",
            "Whose requests run as the anonymous user, 65534."),
    READ_ONLY(
            "readOnly", At.BOTH, new Switch(), "false", "export.readOnly", "Refuse changes from this node's clients."),
    ALLOWED_NETWORKS(
            "allowedNetworks",
            At.BOTH,
            new Networks(),
            "",
            "export.allowedNetworks",
            "The networks that clients may come from. With none, all may."),
    MAX_OPERATIONS_PER_SECOND(
            "maxOperationsPerSecond",
            At.BOTH,
            new Limit(),
            "0",
            "qos.maxOperationsPerSecond",
            "The most operations a second for this node's clients together."),
    MAX_BYTES_PER_SECOND(
            "maxBytesPerSecond",
            At.BOTH,
            new Rate("64Ki"),
            "0",
            "qos.maxBytesPerSecond",
            "The most bytes a second that this node's clients read and write together."),
    MAX_WAN_BYTES_PER_SECOND(
            "maxWanBytesPerSecond",
            At.CACHE,
            new Rate("64Ki"),
            "0",
            "maxWanBytesPerSecond",
            "The most bytes a second to the origin, and as many from it."),
    VOLUME_NAME(
            "volumeName",
            At.ORIGIN,
            new Text("NAME", "([A-Za-z0-9_][A-Za-z0-9_.-]{0,62})?", "up to 63 letters, digits, '.', '_' and '-'"),
            "",
            "volumeName",
            "The volume's name, which every cache shows."),
    MAX_FOLDER_ENTRIES(
            "maxFolderEntries",
            At.ORIGIN,
            new Limit(),
            "0",
            "maxFolderEntries",
            "The most names in one folder, at every site."),
    MIN_READ_AHEAD(
            "minReadAhead",
            At.ORIGIN,
            new SizeUpTo("16Mi"),
            "0",
            "minReadAhead",
            "How much every cache fetches past a read that missed."),
    ACCESS_TIMES(
            "accessTimes",
            At.ORIGIN,
            new Switch(),
            "false",
            "accessTimes",
            "Let reads at every site set access times."),
    ACCESS_TIME_PERIOD(
            "accessTimePeriod",
            At.ORIGIN,
            new Period("1s", "7d", "30m"),
            "1h",
            "accessTimePeriod",
            "How often each site reports its reads."),
    AUDIT(
            "audit",
            At.ORIGIN,
            new Choice("None", "Changes", "All"),
            "None",
            "audit",
            "What is audited at every site: nothing, changes, or reads too."),
    AUDIT_TO(
            "auditTo", At.BOTH, new Choice("File", "Stdout"), "File", "auditTo", "Where this node writes audit lines."),
    QUOTAS(
            "quotas",
            At.ORIGIN,
            new Quotas(),
            "[]",
            "quotas",
            "Limits for users, groups and top-level folders, at every site."),
    SNAPSHOT_SCHEDULE(
            "snapshotSchedule",
            At.ORIGIN,
            new Schedule(),
            "",
            "snapshotSchedule",
            "Snapshots that the origin takes and deletes by itself."),
    COMPRESSION(
            "compression",
            At.BOTH,
            new Switch(),
            "false",
            "storage.compression",
            "Compress what this node stores from now on."),
    NFS_LEASE(
            "nfsLease",
            At.BOTH,
            new Period("10s", "1h", "90s"),
            "90s",
            "export.nfsLease",
            "How long an NFSv4 client may be silent before its locks can go to another."),
    PEERING_LEASE(
            "peeringLease",
            At.ORIGIN,
            new Period("8s", "10m", "30s"),
            "10s",
            "peering.lease",
            "How long a cut-off cache serves its copies, and writers wait for it."),
    REQUIRE_ADMIN_TLS(
            "requireAdminTls",
            At.BOTH,
            new Switch(),
            "false",
            "requireAdminTls",
            "Take only health checks and metrics in plain HTTP on the admin address."),
    SECURITY(
            "security",
            At.BOTH,
            new Words(
                    "FLAVOUR,...",
                    "sys|krb5|krb5i|krb5p",
                    "one or more of sys, krb5, krb5i and krb5p, separated by commas",
                    1,
                    4),
            "sys,krb5,krb5i,krb5p",
            "export.security",
            "The flavours that NFS clients may use, the preferred one first. Kerberos needs a keytab."),
    KERBEROS_CONTEXT_LIFETIME(
            "kerberosContextLifetime",
            At.BOTH,
            new Period("2s", "1d", "15m"),
            "15m",
            "export.kerberosContextLifetime",
            "How long a Kerberos client may go on before it must show a valid ticket again."),
    OWNER_NAMES(
            "ownerNames",
            At.BOTH,
            new Choice("Kerberos", "All"),
            "Kerberos",
            "export.ownerNames",
            "Which NFSv4 clients see owners as name@domain. The others see numbers."),
    REQUIRE_NFS_TLS(
            "requireNfsTls",
            At.BOTH,
            new Switch(),
            "false",
            "export.requireTls",
            "Serve the volume only to NFS clients that use TLS."),
    IDENTITY_DOMAIN(
            "identityDomain",
            At.ORIGIN,
            new Text("DOMAIN", "([A-Za-z0-9][A-Za-z0-9_.-]{0,252})?", "a domain like example.com"),
            "",
            "identity.domain",
            "What follows the @ in owners' names, at every site. With none, owners are numbers."),
    LDAP_URLS(
            "ldapUrls",
            At.ORIGIN,
            new Words(
                    "URL,...",
                    "ldaps?://([a-z0-9][a-z0-9.-]{0,252}|\\[[0-9a-f:.]{2,45}\\])(:[0-9]{1,5})?/?",
                    "up to 8 servers like ldaps://ldap.example.com:636, separated by commas",
                    0,
                    8),
            "",
            "identity.ldap.urls",
            "The servers of a directory of users, tried in order. One that begins ldap:// must have StartTLS."),
    LDAP_BASE(
            "ldapBase",
            At.ORIGIN,
            new Text("DN", "([^=\\n]+=.+)?", "a DN like dc=example,dc=com"),
            "",
            "identity.ldap.base",
            "The entry under which the directory has its users and groups."),
    LDAP_SCHEMA(
            "ldapSchema",
            At.ORIGIN,
            new Choice("Rfc2307", "ActiveDirectory"),
            "Rfc2307",
            "identity.ldap.schema",
            "The kind of directory."),
    LDAP_BIND_DN(
            "ldapBindDn",
            At.ORIGIN,
            new Text("DN", ".*", "one line, like cn=reader,dc=example,dc=com"),
            "",
            "identity.ldap.bindDn",
            "Whom the origin reads the directory as. With none, it reads anonymously."),
    LDAP_FILTER(
            "ldapFilter",
            At.ORIGIN,
            new Text("FILTER", "([(].+[)])?", "a filter in brackets, like (department=film)"),
            "",
            "identity.ldap.filter",
            "Which of the directory's users count. With none, all do."),
    LDAP_REFRESH(
            "ldapRefresh",
            At.ORIGIN,
            new Period("5s", "1d", "5m"),
            "5m",
            "identity.ldap.refresh",
            "How often the origin reads the directory again."),
    SMB_SIGNING(
            "smbSigning",
            At.BOTH,
            new Choice("Required", "Offered"),
            "Required",
            "smb.signing",
            "Whether SMB clients must sign their messages, or may choose."),
    SMB_ENCRYPTION(
            "smbEncryption",
            At.BOTH,
            new Choice("Offered", "Required"),
            "Offered",
            "smb.encryption",
            "Whether SMB clients may choose to encrypt their messages, or must."),
    SMB_GUEST(
            "smbGuest",
            At.BOTH,
            new Switch(),
            "false",
            "smb.guest",
            "Let SMB clients in as nobody if they give no name, or one that the identity map lacks."),
    SMB_KERBEROS_LIFETIME(
            "smbKerberosLifetime",
            At.BOTH,
            new Period("2s", "7d", "10h"),
            "10h",
            "smb.kerberosLifetime",
            "How long an SMB session may go on before it must show a valid Kerberos ticket again."),
    MAX_REBUILD_BYTES_PER_SECOND(
            "maxRebuildBytesPerSecond",
            At.BOTH,
            new Rate("1Mi"),
            "100Mi",
            "maxRebuildBytesPerSecond",
            "The most bytes a second that a replica copies from the leader to be rebuilt."),
    DEDUPLICATION(
            "deduplication",
            At.BOTH,
            new Switch(),
            "false",
            "storage.deduplication",
            "Store equal blocks once from now on. A cache does so for clean data."),
    BUCKET(
            "bucket",
            At.ORIGIN,
            new Text("URL", "(" + BucketAddress.URL + ")?", "a URL like s3://NAME/PREFIX"),
            "",
            "bucket.url",
            "Where scheduled backups and cold data go. Each volume needs a prefix of its own."),
    BUCKET_ENDPOINT(
            "bucketEndpoint",
            At.ORIGIN,
            new Text("URL", "(" + BucketAddress.ENDPOINT + ")?", "a URL like https://s3.example.com:9000"),
            "",
            "bucket.endpoint",
            "The S3 service. With none, it is Amazon's."),
    BUCKET_REGION(
            "bucketRegion",
            At.ORIGIN,
            new Text("REGION", "(" + BucketAddress.REGION + ")?", "a region like eu-west-1"),
            "",
            "bucket.region",
            "The bucket's region, if its service needs to be told."),
    BACKUP_SCHEDULE(
            "backupSchedule",
            At.ORIGIN,
            new Schedule(),
            "",
            "backupSchedule",
            "Backups that the origin takes to its bucket, and deletes, by itself."),
    TIERED_SIZE(
            "tieredSize",
            At.ORIGIN,
            new SizeUpTo("1Pi"),
            "0",
            "tiering.size",
            "Makes the volume this large, by moving cold data to the bucket. With 0, none moves there."),
    TIER_AFTER(
            "tierAfter",
            At.ORIGIN,
            new Period("1s", "9999d", "7d"),
            "7d",
            "tiering.after",
            "How long data goes unread before it is cold. A disk that fills makes it cold sooner."),
    BRING_BACK(
            "bringBack",
            At.ORIGIN,
            new Switch(),
            "false",
            "tiering.bringBack",
            "Fetch all cold data, and all that a thin clone has from its source, as far as the disk has room."),
    /** It has no default: settings that lack it leave a node's size alone. */
    SIZE(
            "size",
            At.BOTH,
            new SizeFrom("64Mi"),
            null,
            "storage.size",
            "The most that the data folder may take. It can only grow while the node runs.");

    /** Which nodes have a setting. */
    public enum At {
        ORIGIN,
        CACHE,
        BOTH
    }

    private final String key;
    private final At at;

    @SuppressWarnings("ImmutableEnumChecker") // Every type is a record of values that do not change.
    private final SettingType type;

    private final @Nullable String defaultValue;
    private final String specField;
    private final String help;

    Setting(String key, At at, SettingType type, @Nullable String defaultValue, String specField, String help) {
        this.key = key;
        this.at = at;
        this.type = type;
        this.defaultValue = defaultValue;
        this.specField = specField;
        this.help = help;
    }

    public static List<Setting> of(Role role) {
        At own = role == Role.ORIGIN ? At.ORIGIN : At.CACHE;
        return Stream.of(values())
                .filter(setting -> setting.at == At.BOTH || setting.at == own)
                .toList();
    }

    public static Setting named(Role role, String key) {
        return of(role).stream()
                .filter(setting -> setting.key.equalsIgnoreCase(key))
                .findFirst()
                .orElseThrow(() -> new UserError("the %s has no setting \"%s\"; it has %s"
                        .formatted(
                                role, key, of(role).stream().map(Setting::key).collect(Collectors.joining(", ")))));
    }

    /** Checks a value, and gives its one spelling. */
    public String canonical(String text) {
        String value = Typed.stripped(text);
        if (value.length() > type.maxChars()) {
            throw new UserError("%s is longer than %d characters".formatted(key, type.maxChars()));
        }
        return type.canonical(value)
                .orElseThrow(() -> new UserError("%s cannot be \"%s\"; it takes %s"
                        .formatted(key, type.wrongItem(value).orElse(value), type.takes())));
    }

    /** Whether nodes of every version have it. */
    public boolean isUniversal() {
        return compareTo(ALLOWED_NETWORKS) <= 0;
    }

    public String key() {
        return key;
    }

    /** The flag that gives it when a node starts. */
    public String flag() {
        return "--" + key.replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT);
    }

    public At at() {
        return at;
    }

    public SettingType type() {
        return type;
    }

    public @Nullable String defaultValue() {
        return defaultValue;
    }

    /** The names that lead from a resource's spec to its field. */
    public List<String> specPath() {
        return List.of(specField.split("\\."));
    }

    public String help() {
        return help;
    }
}
