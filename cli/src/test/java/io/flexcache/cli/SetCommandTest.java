package io.flexcache.cli;

import static io.flexcache.cli.Invocation.flexcache;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.settings.Setting;
import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SetCommandTest {
    @Test
    void eachSettingHasALineButTheQuotasOnlyWhenTheyAreAlone() {
        var settings = new LinkedHashMap<>(Map.of("quotas", "[]"));
        assertThat(SetCommand.describe(settings)).containsExactly("quotas=[]");

        settings.put("readOnly", "true");
        settings.put("volumeName", "");
        assertThat(SetCommand.describe(settings)).containsExactly("readOnly=true", "volumeName=");
    }

    @Test
    void helpNamesEverySettingOnce() {
        String help = flexcache("set", "--help").output();

        assertThat(Setting.values())
                .allSatisfy(setting -> assertThat(help).containsOnlyOnce("\n  " + setting.key() + "="));
    }
}
