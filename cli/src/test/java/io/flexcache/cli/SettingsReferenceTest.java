package io.flexcache.cli;

import io.flexcache.admin.settings.Setting;
import io.flexcache.testkit.Generated;
import java.io.IOException;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SettingsReferenceTest {
    @Test
    void theReferenceListsEverySetting() throws IOException {
        Generated.assertTable(
                "docs/settings.md",
                "| Setting | At | Default | Takes | Flag | Field of the spec | Meaning |",
                Stream.of(Setting.values()).map(SettingsReferenceTest::row).toList());
    }

    private static String row(Setting setting) {
        String initial = setting.defaultValue();
        return "| `%s` | %s | %s | %s | `%s` | `%s` | %s |"
                .formatted(
                        setting.key(),
                        setting.at().name().toLowerCase(Locale.ROOT),
                        initial == null ? "by role" : initial.isEmpty() ? "none" : "`" + initial + "`",
                        setting.type().takes(),
                        setting.flag(),
                        String.join(".", setting.specPath()),
                        setting.help());
    }
}
