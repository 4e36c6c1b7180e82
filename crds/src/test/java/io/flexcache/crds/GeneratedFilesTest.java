package io.flexcache.crds;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.client.utils.Serialization;
import io.flexcache.testkit.Generated;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The chart's CRDs and docs/resources.md follow the classes. With -Dgenerate it writes them, as make generate does. */
class GeneratedFilesTest {
    private static List<JsonNode> crds;

    @BeforeAll
    static void generate(@TempDir Path scratch) {
        crds = List.of(
                Definitions.of(FlexCacheOrigin.class, scratch),
                Definitions.of(FlexCacheVolume.class, scratch),
                Definitions.of(FlexCachePrepopulate.class, scratch),
                Definitions.of(FlexCacheSnapshot.class, scratch),
                Definitions.of(FlexCacheRestore.class, scratch));
    }

    @Test
    void theChartCarriesTheCrdsOfTheseClasses() throws IOException {
        for (JsonNode crd : crds) {
            Generated.assertCurrent(
                    "helm/flexcache/definitions/" + crd.at("/spec/names/plural").asText() + ".yaml",
                    Serialization.asYaml(crd));
        }
    }

    @Test
    void theReferenceDescribesTheseClasses() throws IOException {
        Generated.assertCurrent("docs/resources.md", ResourceReference.of(crds));
    }

    @Test
    void everyFieldHasADescription() {
        for (JsonNode crd : crds) {
            assertThat(ResourceReference.fields(crd))
                    .hasSizeGreaterThan(crds.indexOf(crd) < 2 ? 30 : 10)
                    .allSatisfy((path, field) -> assertThat(
                                    field.schema().path("description").asText())
                            .as(path)
                            .isNotBlank());
        }
    }

    @Test
    void noRuleIsRepeated() {
        assertThat(crds.stream().flatMap(crd -> crd.findValues("x-kubernetes-validations").stream()))
                .isNotEmpty()
                .allSatisfy(rules -> assertThat(rules.findValuesAsText("rule")).doesNotHaveDuplicates());
    }
}
