package io.flexcache.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.folder.OpenNode;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Row;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FoldedNamesTest {
    @TempDir
    Path folder;

    private static List<StoreSchema.FoldedName> rows(Store store) {
        return store.tables().rows(StoreSchema.FOLDED_NAMES.all()).stream()
                .map(Row::key)
                .toList();
    }

    @Test
    void aFolderFromBeforeThereWereFoldedNamesGetsThemAndIsSearchedMeanwhile() throws IOException {
        try (var fixture = new Fixture(folder)) {
            InodeId plan = fixture.create("Plan");
            fixture.create("small");
            List<StoreSchema.FoldedName> folded = fixture.get(() -> rows(fixture.store()));
            assertThat(folded).hasSize(1);
            fixture.on(() -> {
                fixture.store().tables().delete(StoreSchema.FOLDED_NAMES, folded.getFirst());
                fixture.store().tables().delete(StoreSchema.ALL_FOLDED);
                return fixture.store().sync();
            });
            fixture.crash();

            try (OpenNode unchanged = OpenNode.inspect(folder, KeyFiles.NONE)) {
                assertThat(unchanged
                                .loop()
                                .call(() -> unchanged
                                        .store()
                                        .directories()
                                        .findIgnoringCase(InodeId.ROOT, Bytes.of("PLAN")))
                                .join())
                        .map(Entry::inode)
                        .contains(plan);
            }
            fixture.open();
            await().until(() -> fixture.get(() -> fixture.store().tables().number(StoreSchema.ALL_FOLDED)) == 1);
            assertThat(fixture.get(() -> rows(fixture.store()))).isEqualTo(folded);

            fixture.apply(new Mutation.Remove(InodeId.ROOT, Bytes.of("Plan"), false));
            assertThat(fixture.get(() -> rows(fixture.store()))).isEmpty();
        }
    }
}
