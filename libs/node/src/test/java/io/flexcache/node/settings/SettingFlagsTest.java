package io.flexcache.node.settings;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Setting;
import io.flexcache.command.CommandLines;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import picocli.CommandLine;

class SettingFlagsTest {
    private static Map<String, String> given(Role role, String... arguments) {
        var command = CommandLine.Model.CommandSpec.create();
        var flags = new SettingFlags(command, role, "1Gi");
        CommandLines.install(new CommandLine(command)).parseArgs(arguments);
        return flags.given();
    }

    @ParameterizedTest
    @EnumSource(Role.class)
    void everySettingOfARoleIsAFlag(Role role) {
        assertThat(Setting.of(role)).isNotEmpty().allSatisfy(setting -> {
            String value = requireNonNullElse(setting.defaultValue(), "2Gi");
            assertThat(given(role, setting.flag() + "=" + value)).isEqualTo(Map.of(setting.key(), value));
        });
    }

    @ParameterizedTest
    @EnumSource(Role.class)
    void aFlagThatIsLeftOutChangesNothing(Role role) {
        assertThat(given(role)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "--writeback, writeback, true",
        "--no-writeback, writeback, false",
        "--writeback=false, writeback, false",
        "--writeback=true, writeback, true",
        "--nfs-lease 30s, nfsLease, 30s",
        "--size 10Gi, size, 10Gi"
    })
    void aFlagGivesItsSetting(String typed, String key, String value) {
        assertThat(given(Role.CACHE, typed.split(" "))).isEqualTo(Map.of(key, value));
    }

    @ParameterizedTest
    @CsvSource({"ORIGIN, --writeback", "CACHE, --global-file-locking"})
    void anotherRolesFlagIsRefused(Role role, String flag) {
        assertThatThrownBy(() -> given(role, flag))
                .isInstanceOf(CommandLine.UnmatchedArgumentException.class)
                .hasMessageContaining(flag);
    }
}
