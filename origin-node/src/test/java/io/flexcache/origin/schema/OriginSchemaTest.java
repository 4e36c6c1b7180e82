package io.flexcache.origin.schema;

import io.flexcache.store.schema.StoreSchema;
import io.flexcache.testkit.Generated;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class OriginSchemaTest {
    @Test
    void theReferenceListsTheOriginsRows() throws IOException {
        Generated.assertDocumented("| At an origin | Value |", OriginSchema.lines());
    }

    /** The store cannot use the test kit, which is built on it. */
    @Test
    void theReferenceListsTheStoresRows() throws IOException {
        Generated.assertDocumented("| In the store | Value |", StoreSchema.lines());
    }
}
