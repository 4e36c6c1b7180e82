package io.flexcache.cache.schema;

import io.flexcache.testkit.Generated;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class CacheSchemaTest {
    @Test
    void theReferenceListsTheCachesRows() throws IOException {
        Generated.assertDocumented("| At a cache | Value |", CacheSchema.lines());
    }
}
