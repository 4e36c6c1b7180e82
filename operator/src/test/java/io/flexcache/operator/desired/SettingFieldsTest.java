package io.flexcache.operator.desired;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.client.utils.Serialization;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.api.SnapshotSchedule;
import io.flexcache.admin.settings.QuotaRules;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.SettingType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the chart's definitions of the resources to the settings' declarations. */
class SettingFieldsTest {
    static Stream<Arguments> settings() {
        return Stream.of(Role.values())
                .flatMap(role -> Setting.of(role).stream().map(setting -> Arguments.of(role, setting)));
    }

    private static JsonNode spec(Role role) throws IOException {
        String plural = role == Role.ORIGIN ? "flexcacheorigins" : "flexcachevolumes";
        return Serialization.unmarshal(
                        Files.readString(Path.of("../helm/flexcache/definitions", plural + ".yaml")), JsonNode.class)
                .at("/spec/versions/0/schema/openAPIV3Schema/properties/spec");
    }

    @ParameterizedTest
    @MethodSource("settings")
    void aSettingsFieldHasItsTypeDefaultAndBounds(Role role, Setting setting) throws IOException {
        JsonNode field = spec(role).requiredAt("/properties/" + String.join("/properties/", setting.specPath()));
        String initial = setting.defaultValue();
        if (field.has("default")) {
            assertThat(setting.canonical(setting.type().fromSpec(field.get("default"))))
                    .isEqualTo(initial);
        } else {
            assertThat(initial)
                    .as("a field without a default stands for nothing, or no limit")
                    .isIn(null, "", "0");
        }
        switch (setting.type()) {
            case SettingType.Switch _ -> assertThat(field.path("type").asText()).isEqualTo("boolean");
            case SettingType.Choice choice ->
                assertThat(field.path("enum"))
                        .extracting(JsonNode::asText)
                        .containsExactlyInAnyOrderElementsOf(choice.choices());
            case SettingType.Limit limit -> {
                long most = field.required("maximum").asLong();
                assertThat(field.required("minimum").asLong()).isZero();
                assertThat(limit.canonical(Long.toString(most))).isPresent();
                assertThat(limit.canonical(Long.toString(most + 1))).isEmpty();
            }
            case SettingType.Text text ->
                assertThat(field.path("pattern").asText()).isEqualTo("^" + text.pattern() + "$");
            case SettingType.Rate(String least) -> assertThat(rules(field)).contains("quantity('" + least + "')");
            case SettingType.SizeFrom(String least) -> assertThat(rules(field)).contains("quantity('" + least + "')");
            case SettingType.SizeUpTo(String most) -> assertThat(rules(field)).contains("quantity('" + most + "')");
            // No rule can read a duration in days, so the operator reports one that is out of bounds.
            case SettingType.Period period ->
                assertThat(field.path("description").asText())
                        .contains("from %s to %s".formatted(period.least(), period.most()));
            case SettingType.Quotas _ ->
                assertThat(field.path("maxItems").asInt()).isEqualTo(QuotaRules.MAX_RULES);
            case SettingType.Schedule _ ->
                assertThat(field.at("/items/properties/keep/maximum").asInt()).isEqualTo(SnapshotSchedule.MAX_KEPT);
            case SettingType.Words words ->
                assertThat(field.path("maxItems").asInt()).isEqualTo(words.most());
            case SettingType.Networks _ ->
                assertThat(field.at("/items/type").asText()).isEqualTo("string");
        }
    }

    private static String rules(JsonNode field) {
        return String.join(" ", field.findValuesAsText("rule"));
    }

    @ParameterizedTest
    @EnumSource(Role.class)
    void everyFieldThatAppliesLiveIsASetting(Role role) throws IOException {
        List<String> live = new ArrayList<>();
        collectLive(spec(role), "", live);
        List<String> declared = Setting.of(role).stream()
                .map(setting -> String.join(".", setting.specPath()) + ".")
                .toList();
        assertThat(live)
                .isNotEmpty()
                .allSatisfy(path -> assertThat(declared).as(path).anyMatch(field -> field.startsWith(path)));
    }

    private static void collectLive(JsonNode schema, String path, List<String> live) {
        if (schema.path("description").asText().contains("Applies live")) {
            live.add(path);
        }
        schema.path("properties").forEachEntry((name, field) -> collectLive(field, path + name + ".", live));
    }
}
