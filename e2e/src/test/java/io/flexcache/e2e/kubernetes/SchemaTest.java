package io.flexcache.e2e.kubernetes;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.node.Run;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the API server admits. A quota keeps the resources that are really made from getting a disk or a pod. */
@OnKubernetes
class SchemaTest {
    private static final AtomicInteger NAMES = new AtomicInteger();

    private static Site site;

    @BeforeAll
    static void start() {
        site = Site.open("schema");
        site.shell.kubectl("create quota nothing --hard=pods=0,persistentvolumeclaims=0,services=0");
    }

    @AfterAll
    static void stop() {
        site.close();
    }

    private static void assertAnswer(Run run, @Nullable String refusal) {
        if (refusal == null) {
            assertThat(run.err()).isEmpty();
        } else {
            assertThat(run.err()).contains(refusal);
        }
        assertThat(run.status() == 0).isEqualTo(refusal == null);
    }

    private static Run dryRun(String kind, String name, @Nullable String spec) {
        return site.shell.apply(
                Site.resource("FlexCache" + kind, name, requireNonNullElse(spec, "")), "--dry-run=server", "-o=json");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Origin      | storage: {size: 63Mi}                                          | at least 64Mi
            Origin      | storage: {size: 10GB}                                          | should match
            Origin      | export: {allowedNetworks: [everyone]}                          | should match
            Origin      | networkPolicy: {enabled: true}                                 | clientNetworks
            Origin      | export: {security: [krb5p, sys]}                               | needs keytabSecretName
            Origin      | export: {security: [krb5, krb6], keytabSecretName: k}          | should match
            Origin      | export: {requireTls: true}                                     | need tlsSecretName
            Origin      | identity: {ldap: {urls: ['ldaps://a.example.com'], base: dc=a}} |
            Origin      | identity: {ldap: {urls: ['http://a.example.com'], base: dc=a}} | should match
            Origin      | identity: {ldap: {urls: ['ldap://a'], base: dc=a, bindDn: cn=b}} | go together
            Origin      | peering: {offers: [{name: x, lifetimeHours: 169}]}             | less than or equal to 168
            Origin      | peering: {advertisedAddress: no-port}                          | should match
            Origin      | source: {claimName: c}                                         |
            Origin      | source: {origin: o, snapshot: s}                               |
            Origin      | source: {origin: o}                                            | either claimName, or origin and snapshot
            Origin      | source: {claimName: c, origin: o, snapshot: s}                 | either claimName
            Origin      | bucket: {url: 's3://vault/a'}, tiering: {size: 1Pi}, source: {backup: {}} |
            Origin      | bucket: {url: 's3://vault/a'}, tiering: {size: 2Pi}            | at most 1Pi
            Origin      | bucket: {url: 'https://vault/a'}                               | should match
            Origin      | bucket: {url: '', secretName: s}, tiering: {size: 1Ti}         | need bucket.url
            Origin      | backupSchedule: [{every: 1h, keep: 1}]                         | need bucket.url
            Origin      | source: {backup: {}}                                           | needs its own url
            Origin      | mirror: {origin: o, offerSecretName: s}                        | exactly one
            Origin      | qos: {maxOperationsPerSecond: -1}                              | greater than or equal to 0
            Origin      | minReadAhead: 17Mi                                             | at most 16Mi
            Origin      | quotas: [{user: 4294967295, files: 1}, {folder: /a, bytes: 1Gi}] |
            Origin      | quotas: [{user: 1, group: 1, files: 1}]                        | exactly one
            Origin      | quotas: [{user: 1}]                                            | bytes, files or both
            Origin      | pod: {resources: {limits: {memory: lots}}}                     | spec.pod.resources.limits.memory
            Origin      | pod: {resources: {requests: {cpu: 1 core}}}                    | spec.pod.resources.requests.cpu
            Origin      | pod: {resources: {requests: {cpu: 2, memory: 1.5Gi}, limits: {cpu: 2500m, memory: '2e9'}}} |
            Origin      | pod: {terminationGracePeriodSeconds: 5}                        | greater than or equal to 15
            Volume      | origin: {}                                                     | exactly one
            Volume      | origin: {name: o, offerSecretName: s}                          | exactly one
            Volume      | origin: {offerSecretName: s, namespace: other}                 | only with name
            Volume      | origin: {name: o}, whenDisconnected: Guess                     | Unsupported value
            Volume      | origin: {name: o}, writeback: true                             | .spec.writeback: field not declared
            Volume      | origin: {name: o}, maxWanBytesPerSecond: 1Ki                   | at least 64Ki
            Volume      | origin: {name: o}, maxWanBytesPerSecond: '0', qos: {maxBytesPerSecond: 1.5Mi} |
            Origin      | replicas: 2                                                    | 1, 3 or 5
            Origin      | replicas: 5, maxRebuildBytesPerSecond: 1048576                 |
            Origin      | maxRebuildBytesPerSecond: 512Ki                                | at least 1Mi
            Volume      | origin: {name: o}, constituents: 0                             | greater than or equal to 1
            Volume      | origin: {name: o}, constituents: 2, replicas: 3                | but not both
            Prepopulate | volume: v, paths: []                                           | at least 1
            Prepopulate | volume: v, paths: [relative]                                   | should match
            """)
    void aNewResourceIsRefusedWithTheCause(String kind, String spec, @Nullable String refusal) {
        assertAnswer(dryRun(kind, "new", spec), refusal);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Origin      | storage: {size: 2Gi}         | storage: {size: 2047Mi}                            | not shrink
            Origin      | storage: {size: 2Gi}         | storage: {size: 2048Mi}                            |
            Origin      | storage: {size: 900Gi}       | storage: {size: 1Ti}                               |
            Origin      | storage: {size: 1Gi}         | storage: {size: 1Gi, storageClassName: fast}       |
            Origin      | storage: {size: 1Gi}         | storage: {size: 1Gi, volumeName: other}            | cannot change
            Origin      | export: {}                   | export: {junctionPath: /other}                     | junctionPath cannot change
            Origin      | storage: {size: 1Gi}         | storage: {size: 1Gi, encryptionKeySecretName: k}   | cannot be turned on or off
            Origin      | storage: {size: 1Gi, encryptionKeySecretName: k} | storage: {size: 1Gi, encryptionKeySecretName: l} |
            Volume      | origin: {name: o}            | origin: {name: p}                                  | origin cannot change
            Volume      | origin: {name: o}            | origin: {name: o, namespace: other}                | origin cannot change
            Volume      | origin: {name: o}            | origin: {offerSecretName: o}                       | origin cannot change
            Volume      | origin: {offerSecretName: s} | origin: {offerSecretName: s, address: 'new.example.com:7480'} |
            Prepopulate | volume: v, paths: [/a]       | volume: v, paths: [/b]                             | only cancel can change
            Prepopulate | volume: v, paths: [/a]       | volume: v, paths: [/a], cancel: true               |
            """)
    void aChangeIsRefusedWithTheCause(String kind, String before, String after, @Nullable String refusal) {
        String name = "changed" + NAMES.incrementAndGet();
        site.create("FlexCache" + kind, name, before);
        assertAnswer(dryRun(kind, name, after), refusal);
        site.delete("FlexCache" + kind, name);
    }

    @Test
    void aNameMustSuitTheObjectsThatAreNamedAfterIt() {
        assertAnswer(dryRun("Origin", "a".repeat(45), null), null);
        assertAnswer(dryRun("Origin", "a".repeat(46), null), "at most 45");
        assertAnswer(dryRun("Origin", "1a", null), "must start with a letter");
    }

    @Test
    void theShortestCacheIsWriteAroundAndWaits() {
        assertThat(Json.parse(dryRun("Volume", "short", "origin: {name: o}").output())
                        .path("spec")
                        .toString()
                        .replace("\"", ""))
                .contains(
                        "isWritebackEnabled:false",
                        "whenDisconnected:Wait",
                        "junctionPath:/vol",
                        "squash:None",
                        "type:ClusterIP");
    }

    @Test
    void theExamplesAreAdmittedWithoutAWarningAtTheRestrictedLevel() {
        assertAnswer(site.shell.run("kubectl apply --server-side --dry-run=server --recursive -f examples"), null);
    }
}
