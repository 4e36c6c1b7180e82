package io.flexcache.cli;

import static io.flexcache.cli.Invocation.flexcache;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The completions that need no cluster. */
class CompletionCommandTest {
    private static List<String> complete(String... words) {
        return flexcache(Stream.concat(Stream.of("completion", "--words", "--"), Stream.of(words))
                        .toArray())
                .output()
                .lines()
                .toList();
    }

    @Test
    void theShellScriptKnowsEveryCommand() {
        String script = flexcache("completion").output();

        assertThat(FlexCache.commandLine().getSubcommands().keySet())
                .isNotEmpty()
                .allSatisfy(name ->
                        assertThat(script).contains("function _picocli_flexcache_" + name.replace("-", "") + "()"));
    }

    @Test
    void kubectlIsOfferedOnlyCommandsThatAddressANode() {
        assertThat(complete(""))
                .contains("status", "snapshot")
                .doesNotContain("origin", "cache", "check", "completion");
    }

    @Test
    void commandsAndFlagsAreCompletedFromTheirStartAndNeverAsFiles() {
        assertThat(complete("sn")).containsExactly("snapshot", ":4");
        assertThat(complete("snapshot", "re")).containsExactly("restore", ":4");
        assertThat(complete("snapshot", "list", "--js")).containsExactly("--json", ":4");
        assertThat(complete("unknown", "--js")).containsExactly(":4");
    }
}
