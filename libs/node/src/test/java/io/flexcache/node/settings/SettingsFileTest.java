package io.flexcache.node.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.CacheSettings;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.folder.AdminFile;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.volume.UserError;
import io.flexcache.volume.file.TwinFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsFileTest {
    @TempDir
    Path data;

    private void write(String name, byte[] content) throws IOException {
        new TwinFile(data.resolve(name)).replace(content);
    }

    @Test
    void settingsComeBackInTheirOneSpelling() {
        Settings settings = Settings.defaults(Role.CACHE)
                .with(Map.of(
                        "WRITEBACK", "True", "whenDisconnected", "servecached", "allowedNetworks", "10.0.0.0/8, ::1"));
        SettingsFile.store(data, Role.CACHE, settings, this::write);

        Settings stored = SettingsFile.stored(data, Role.CACHE);
        assertThat(stored.cache()).isEqualTo(new CacheSettings(true, CacheSettings.WhenDisconnected.SERVE_CACHED));
        assertThat(stored.text(Setting.ALLOWED_NETWORKS)).isEqualTo("10.0.0.0/8,::1/128");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"writeback": true}                 | the origin has no setting "writeback"
            {"readOnly": "maybe"}               | it takes true or false
            {"junctionPath": "/a/../b"}         | junctionPath cannot be
            {"allowedNetworks": "10.0.0.0/33"}  | "10.0.0.0/33"
            {"allowedNetworks": "10.0.0.256"}   | "10.0.0.256"
            {"allowedNetworks": "example.com"}  | "example.com"
            {"accessTimePeriod": "1500ms"}      | whole seconds
            {"nfsLease": "5s"}                  | from 10s to 1h
            {"peeringLease": "1h"}              | from 8s to 10m
            {"snapshotSchedule": "90m:1,1h30m:2"} | names a period twice
            {"volumeName": null}                | volumeName cannot be null
            {"audit": "All", "audit": "None"}   | Duplicate field
            {"readOnly": true} {"audit": "All"} | is not JSON
            [1]                                 | must be a JSON object
            {"readOnly":                        | is not JSON
            """)
    void aWrongSettingIsNamedWithItsFile(String json, String cause) throws IOException {
        Path file = Files.writeString(data.resolve("given.json"), json);
        assertThatThrownBy(() -> SettingsFile.changesIn(Role.ORIGIN, file))
                .isInstanceOf(UserError.class)
                .hasMessageContainingAll("given.json", cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            readOnly          | yes                    | true
            compression       | Off                    | false
            audit             | off                    | None
            accessTimePeriod  | 1h30m                  | 90m
            nfsLease          | 2 min                  | 2m
            maxBytesPerSecond | 200mi/s                | 200Mi
            snapshotSchedule  | 1h30m: 4, 1 day:7      | 90m:4,1d:7
            """)
    void whatHasOneMeaningIsTakenAndKeptInASpellingThatOlderNodesRead(String name, String typed, String kept) {
        assertThat(Settings.defaults(Role.ORIGIN).with(Map.of(name, typed)).asMap())
                .containsEntry(name, kept);
    }

    @Test
    void sizeIsKeptApartFromWhatAnOlderNodeReadsAndAFileWithoutOneLeavesItAlone() throws IOException {
        Settings settings = Settings.defaults(Role.CACHE).with(Map.of("size", "2048Mi", "writeback", "true"));
        SettingsFile.store(data, Role.CACHE, settings, this::write);
        SettingsFile.storeSize(data, Role.CACHE, settings, this::write);

        Path given = Files.writeString(
                data.resolve("given.json"),
                AdminJson.write(Settings.defaults(Role.CACHE).asMap()));

        assertThat(SettingsFile.stored(data, Role.CACHE)
                        .with(SettingsFile.changesIn(Role.CACHE, given))
                        .text(Setting.SIZE))
                .isEqualTo("2Gi");
        assertThat(data.resolve("cache-settings.json"))
                .content()
                .contains("writeback")
                .doesNotContain("size");
        assertThat(settings.asMapFor(Setting::isUniversal)).doesNotContainKey("size");
    }

    @Test
    void onlyTheOwnerCanReadTheToken() throws IOException {
        new AdminFile("127.0.0.1:1", "secret").write(data);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(data.resolve("admin.json"))))
                .isEqualTo("rw-------");
    }
}
