package io.flexcache.cli.reach;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.crds.FlexCacheVolume;
import org.junit.jupiter.api.Test;

class PodsTest {
    private static Pods pods(String status) throws JsonProcessingException {
        return Pods.of(AdminJson.MAPPER.readValue(
                "{\"metadata\": {\"name\": \"c\"}, \"status\": " + status + "}", FlexCacheVolume.class));
    }

    @Test
    void anOlderOperatorsResourceHasItsOnePod() throws JsonProcessingException {
        assertThat(pods("{}").choose(_ -> false)).isEqualTo("c-cache-0");
        assertThat(pods("null").constituents()).isEmpty();
    }

    @Test
    void aCommandGoesToTheLeaderOrElseToAReplicaThatIsReady() throws JsonProcessingException {
        Pods pods = pods("""
                {"pod": "b", "replicas": [{"pod": "a"}, {"pod": "b"}, {"pod": "c"}]}""");
        assertThat(pods.choose(_ -> true)).isEqualTo("b");
        assertThat(pods.choose("c"::equals)).isEqualTo("c");
        assertThatThrownBy(() -> pods.require("d")).hasMessageContaining("it has a, b, c");
    }
}
