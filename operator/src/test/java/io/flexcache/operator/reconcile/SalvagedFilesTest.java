package io.flexcache.operator.reconcile;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.CacheStatus;
import io.flexcache.crds.OriginReference;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that were salvaged into a cache's own pod may have no other copy. */
class SalvagedFilesTest {
    private static Verdict verdict(String connection, String salvagedTo) throws JsonProcessingException {
        CacheStatus cache = AdminJson.MAPPER.readValue("""
                {"connection": {"code": "%s", "message": "Gone."}, "salvagedTo": %s}""".formatted(connection, salvagedTo), CacheStatus.class);
        return CacheDuties.verdict(cache, new OriginReference("projects", null, null, null));
    }

    @ParameterizedTest
    @ValueSource(strings = {"Left", "Refused"})
    void deletionWaitsUntilTheyAreCopiedOut(String connection) throws JsonProcessingException {
        Verdict waiting = verdict(connection, "\"/data/salvaged\"");
        assertThat(Verdict.letsGo(waiting.reason())).isFalse();
        assertThat(waiting.message()).contains("/data/salvaged", "Copy them out");
        assertThat(Verdict.removesStorage(verdict(connection, "null").reason())).isTrue();
    }
}
