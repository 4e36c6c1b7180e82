package io.flexcache.cli;

import static io.flexcache.cli.Invocation.flexcache;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A command that cannot run says why in one line: with status 2 if it was mistyped, and otherwise 1. */
class RefusalsTest {
    @TempDir
    Path own;

    private static void assertRefused(Invocation run, int status, String... causes) {
        assertThat(run.status()).as(run.toString()).isEqualTo(status);
        assertThat(run.out()).isEmpty();
        assertThat(run.err())
                .hasLineCount(1)
                .startsWith("flexcache: ")
                .contains(causes)
                .doesNotContain("Exception");
    }

    @Test
    void aCommandForNoNodeSaysSo() {
        assertRefused(flexcache("status", "--data", own), 1, "no node is running");
        assertRefused(flexcache("status"), 2, "--data");
    }

    @ParameterizedTest
    @CsvSource({
        "status, --colour, --colour",
        "status, surplus, surplus",
        "status, --json=maybe, neither true nor false",
        "quota, --bytes, --bytes"
    })
    void aWrongArgumentIsNamedWithWhereToFindHelp(String command, String argument, String cause) {
        assertRefused(flexcache(command, "--data", own, argument), 2, cause, "see flexcache " + command + " --help");
    }

    @Test
    void anUnknownOrMissingCommandIsRefused() {
        assertRefused(flexcache("stats"), 2, "stats");
        assertRefused(flexcache("snapshot"), 2, "see flexcache snapshot --help");
    }

    @Test
    void anArgumentCannotForgeASecondLine() {
        assertRefused(flexcache("status", "--data", own, "one\ntwo"), 2, "one\\x0atwo");
    }
}
