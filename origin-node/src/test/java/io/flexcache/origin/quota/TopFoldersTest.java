package io.flexcache.origin.quota;

import static io.flexcache.volume.InodeId.ROOT;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Settings;
import io.flexcache.origin.OriginStory;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class TopFoldersTest extends OriginStory {
    private String usage() {
        return origin.origin.quotas().describe().stream()
                .map(each -> "%d %d %s".formatted(each.usedBytes(), each.usedFiles(), each.state()))
                .collect(Collectors.joining(", "));
    }

    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void aCountEndsThoughAnOlderCacheHasLeftFoldersInALoop() {
        file(origin, make(origin, ROOT, "q", FileType.DIRECTORY), "file", "x".repeat(1000));
        InodeId outer = make(origin, ROOT, "outer", FileType.DIRECTORY);
        InodeId inner = make(origin, outer, "inner", FileType.DIRECTORY);
        origin.store
                .tree()
                .put(origin.store.tree().get(outer).edit().parent(inner).build());
        origin.origin.apply(Settings.defaults(Role.ORIGIN)
                .with(Map.of("quotas", "[{\"folder\": \"q\", \"bytes\": \"5000\"}]"))
                .origin());
        pass(2);
        assertThat(usage()).isEqualTo("1000 2 Within");
    }
}
