package io.flexcache.e2e.packaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the scripts behind make test-cluster say when they cannot do their job. None of these starts a cluster. */
@Tag("cluster")
class ClusterScriptsTest {
    private static final String OWN_CLUSTER = "e2e/cluster/own-cluster";
    private static final boolean ROOT = System.getProperty("user.name").equals("root");

    @TempDir
    Path folder;

    private static Command ownCluster(String verb, Path dir) {
        assumeTrue(ROOT, "our own cluster needs root");
        return Command.of(OWN_CLUSTER, verb, dir).with("MACHINE", "");
    }

    private static void assertRefused(Command command, String... reasons) {
        Run run = command.run();
        assertThat(run.status()).as(run.toString()).isEqualTo(1);
        assertThat(run.err()).contains(reasons);
    }

    /** A PATH with only these of this machine's programs. */
    private Path pathOf(String... programs) throws IOException {
        Path bin = Files.createDirectory(folder.resolve("bin"));
        for (String program : programs) {
            Files.createSymbolicLink(bin.resolve(program), Path.of("/usr/bin", program));
        }
        return bin;
    }

    @Test
    void withoutRootItSaysSo() {
        Path dir = folder.resolve("cluster");
        assertRefused(
                ROOT ? Command.of("unshare", "--user", OWN_CLUSTER, "up", dir) : Command.of(OWN_CLUSTER, "up", dir),
                "needs root");
        assertThat(dir).doesNotExist();
    }

    @Test
    void missingProgramsAreNamedByTheirPackages() throws IOException {
        assertRefused(
                ownCluster("up", folder.resolve("cluster")).with("PATH", pathOf("realpath", "dirname", "ls")),
                "apt-get install",
                "busybox-static",
                "containerd",
                "socat");
        assertThat(folder.resolve("cluster")).doesNotExist();
    }

    @Test
    void aFolderOfOtherFilesIsNeitherUsedNorCleaned() throws IOException {
        Path kept =
                Files.createFile(Files.createDirectory(folder.resolve("state")).resolve("kept"));
        assertRefused(ownCluster("up", folder), "is in use");
        assertRefused(ownCluster("down", folder), "is not a cluster's folder");
        assertThat(kept).exists();
    }

    @Test
    void aMachineThatIsUnknownOrDoesNotBootIsRefused() throws IOException {
        Path bin = pathOf();
        Files.setPosixFilePermissions(
                Files.writeString(bin.resolve("linux.uml"), "#!/bin/sh\necho Kernel panic; exit 1\n"),
                PosixFilePermissions.fromString("rwx------"));
        Command up = ownCluster("up", folder.resolve("cluster")).with("PATH", bin + ":" + System.getenv("PATH"));
        assertRefused(up.with("MACHINE", "vax"), "qemu or uml, not vax");
        assertRefused(up.with("MACHINE", "uml"), "Kernel panic", "use MACHINE=qemu");
    }

    @Test
    void withoutMicromambaItSaysWhatWouldHaveBeenFetched() {
        assertRefused(
                Command.of("e2e/cluster/fetch-programs", folder.resolve("tools"), "etcd")
                        .with("PATH", folder),
                "micromamba is needed",
                "etcd");
    }

    @Test
    void aCloneWithoutTheReleaseIsToldToFetchItsHistory() {
        Command.of("git", "init", folder).output();
        assertRefused(
                Command.of("env", "-C", folder, Checkout.file("e2e/images/unpack-release"), "390022a", "released"),
                "390022a",
                "git fetch --unshallow");
        assertThat(folder.resolve("released")).doesNotExist();
    }
}
