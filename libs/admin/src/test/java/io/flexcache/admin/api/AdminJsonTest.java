package io.flexcache.admin.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class AdminJsonTest {
    @Test
    void nodeOfTheFirstReleaseIsNotStopping() throws Exception {
        NodeInfo node = AdminJson.MAPPER.readValue("""
                {"role": "cache", "version": "0.1.0", "nfsAddress": "127.0.0.1:2049", "peeringAddress": null,
                 "adminAddress": "127.0.0.1:7481", "settings": {"writeback": "true"}}""", NodeInfo.class);

        assertThat(node)
                .isEqualTo(new NodeInfo(
                        Role.CACHE, "0.1.0", "127.0.0.1:2049", null, "127.0.0.1:7481", Map.of("writeback", "true")));
        assertThat(node.stopping()).isNull();
    }

    @Test
    void cacheAsTheFirstReleaseListsItStillParses() throws Exception {
        assertThat(AdminJson.MAPPER.readValue("""
                        {"id": "1", "name": "edge", "connected": false, "readDelegations": 2, "writeDelegations": 3}""", OriginStatus.Cache.class))
                .isEqualTo(new OriginStatus.Cache("1", "edge", false, 2, 3));
    }

    @Test
    void unknownRoundTripIsNullInJsonAndNeverZero() throws Exception {
        CacheStatus unknown = AdminJson.MAPPER.readValue("{\"roundTripMillis\": null}", CacheStatus.class);
        CacheStatus known = AdminJson.MAPPER.readValue("{\"roundTripMillis\": 64}", CacheStatus.class);

        assertThat(unknown.roundTripMillis()).isNaN();
        assertThat(AdminJson.write(unknown)).contains("\"roundTripMillis\":null");
        assertThat(AdminJson.write(known)).contains("\"roundTripMillis\":64.0");
    }
}
