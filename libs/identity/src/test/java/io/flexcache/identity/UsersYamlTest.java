package io.flexcache.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.identity.map.Group;
import io.flexcache.identity.map.Mutations;
import io.flexcache.identity.map.NtHash;
import io.flexcache.identity.map.Roster;
import io.flexcache.identity.map.Source;
import io.flexcache.identity.map.User;
import io.flexcache.volume.UserError;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UsersYamlTest {
    private static final String FILE = """
            # Everyone
            users:
              - {name: no, uid: 0100, gid: "100", groups: [7, 4294967294], principals: [n@A.TEST], sid: S-1-5-21-1-2-3-4}
              - name: zoë
                uid: 1001
                gid: 100
                groups:
            groups:
              - {name: staff, gid: 100}
            """;

    private static Roster read(String text) {
        return UsersYaml.parse(text.getBytes(StandardCharsets.UTF_8)).roster();
    }

    @Test
    void valuesAreTakenAsWritten() {
        assertThat(read(FILE))
                .isEqualTo(new Roster(
                        List.of(
                                new User(
                                        "no",
                                        100,
                                        100,
                                        List.of(7, -2),
                                        List.of("n@A.TEST"),
                                        "S-1-5-21-1-2-3-4",
                                        Source.FILE),
                                new User("zoë", 1001, 100, List.of(), List.of(), "S-1-22-1-1001", Source.FILE)),
                        List.of(new Group("staff", 100, "S-1-22-2-100", Source.FILE))));
    }

    @ParameterizedTest
    @ValueSource(strings = {"password: Password", "ntHash: A4F49C406510BDCAB6824EE7C30FD852"})
    void aPasswordIsGivenAsItIsOrAsItsHash(String field) {
        User ann = read("users: [{name: ann, uid: 1, gid: 1, %s}]".formatted(field))
                .users()
                .getFirst();
        assertThat(ann.password()).isEqualTo(NtHash.of("Password"));
        assertThat(ann.toString()).doesNotContainIgnoringCase("a4f49c");
    }

    @ParameterizedTest
    @ValueSource(strings = {"password: *hidden", "password: a,hidden", "ntHash: hidden", "password: hidden, ntHash: a"})
    void noMessageShowsAPassword(String field) {
        assertThatThrownBy(() -> read("users: [{name: ann, uid: 1, gid: 1, %s}]".formatted(field)))
                .hasMessageStartingWith("line 1")
                .hasMessageNotContaining("hidden");
    }

    @Test
    void aFileFromWindowsIsTheSame() {
        String windows = "\uFEFF" + FILE.replace("\n", "\r\n");
        assertThat(read(windows)).isEqualTo(read(FILE));
        assertThat(UsersYaml.parse(windows.getBytes(StandardCharsets.UTF_16LE)).roster())
                .isEqualTo(read(FILE));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "'' | it is empty",
                "'users:\\n- {name: a, uid: 1}' | line 2: the entry needs \"gid\"",
                "'users:\\n- {name: a, uid: -1, gid: 1}' | line 2: uid cannot be \"-1\"",
                "'users:\\n- {name: a, uid: 4294967295, gid: 1}' | uid cannot be",
                "'users:\\n- {name: a, uid: 1, gid: 1, group: [2]}' | there is no field \"group\"",
                "'users:\\n- {name: a, uid: 1, gid: 1, groups: 2}' | there should be a list",
                "'users:\\n- {name: a, uid: 1, uid: 2, gid: 1}' | \"uid\" is given twice",
                "'users:\\n- {name: a, uid: 1, gid: 1, principals: [a]}' | write it with its realm",
                "'users:\\n- {name: a, uid: 1, gid: 1}\\n- {name: b, uid: 1, gid: 1}' | \"b\" (file) has the uid 1, which \"a\" has",
                "'users:\\n- {name: null, uid: 1, gid: 1}' | line 2: the entry needs \"name\"",
                "'users: [\\n' | is not YAML",
                "'users: &a [*a]' | there should be fields",
            })
    void aMistakeIsNamed(String text, String message) {
        assertThatThrownBy(() -> read(text.replace("\\n", "\n")))
                .isInstanceOf(UserError.class)
                .hasMessageContaining(message);
    }

    @Test
    void noFileMakesTheReaderFailOtherwiseThanWithAMessage() {
        Mutations.refusedOrRead(FILE.getBytes(StandardCharsets.UTF_8), UsersYaml::parse);
    }

    @Test
    void jsonMayHaveTabsNullsAndEscapedSlashes() {
        String json = """
                {
                \t"users": [
                \t\t{"name": "a\\\\", "uid":\t1, "gid": 2, "groups": null, "sid": null, "principals": ["a\\/b@X"], "source": "command"}
                \t]
                }""";
        assertThat(read(json).users())
                .containsExactly(new User("a\\", 1, 2, List.of(), List.of("a/b@X"), "", Source.FILE));
    }
}
