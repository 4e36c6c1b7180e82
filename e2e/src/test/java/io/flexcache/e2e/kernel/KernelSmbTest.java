package io.flexcache.e2e.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.SmbUser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Linux's cifs client and smbclient at a write-back cache, with NFS and SMB at its origin. */
@Tag("kernel")
class KernelSmbTest {
    @TempDir
    Path folder;

    @Test
    void workInEveryDialectReachesTheOriginAndALockThereIsRefusedToNfs() throws IOException {
        Path users = Files.writeString(folder.resolve("users.yaml"), "users: [{name: ann, uid: 1001, gid: 1100}]");
        try (var realm = new Realm(folder.resolve("realm"), List.of());
                NodeProcess origin = NodeProcess.origin(folder.resolve("origin"))
                        .host(Guest.HOST)
                        .smb()
                        .flags("--users-file", users.toString())
                        .start();
                NodeProcess cache = NodeProcess.cache(folder.resolve("cache"), origin)
                        .host(Guest.HOST)
                        .smb()
                        .flags("--keytab", realm.server("cache", Guest.HOST).toString())
                        .writeback()
                        .start()) {
            SmbUser.add(origin, cache);

            Map<String, String> results = new Guest(
                            folder,
                            Duration.ofMinutes(10),
                            "smb",
                            realm.folder(),
                            cache.smbAddress().getPort(),
                            origin.smbAddress().getPort(),
                            origin)
                    .results();

            assertThat(results)
                    .containsAllEntriesOf(Map.of(
                            "2.0,sign",
                            "vers=2.0",
                            "2.1,sign",
                            "vers=2.1",
                            "3.0,sign",
                            "vers=3.0",
                            "3.0,seal",
                            "vers=3.0",
                            "3.02,seal",
                            "vers=3.02",
                            "3.1.1,sign",
                            "vers=3.1.1",
                            "3.1.1,seal",
                            "vers=3.1.1",
                            "kerberos",
                            "vers=3.1.1"))
                    .containsEntry("owner", "1001")
                    .containsEntry("locked", "Resource temporarily unavailable,refused")
                    .containsEntry("unlocked", "text")
                    .containsEntry("shares", "IPC$,vol,");
            assertThat(origin.log() + cache.log()).doesNotContain("SEVERE", "Unexpected");
        }
    }
}
