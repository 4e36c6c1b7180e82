package io.flexcache.volume.change;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.VolumeException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** Two folders that are each other's parent, as an older cache's moves could leave them. */
class FolderLoopTest implements TreeView {
    private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");

    private final Map<InodeId, Attributes> inodes = new HashMap<>(Map.of(InodeId.ROOT, Planner.root(NOW)));
    private final Map<InodeId, Entry> onlyEntries = new HashMap<>();
    private final InodeId first = folder(InodeId.ROOT, "first");
    private final InodeId second = folder(first, "second");
    private int reads;

    FolderLoopTest() {
        inodes.put(first, inodes.get(first).edit().parent(second).build());
    }

    @Test
    void aFolderIsNotMovedIntoIt() {
        folder(InodeId.ROOT, "sound");
        assertThatThrownBy(() -> move(InodeId.ROOT, "sound", second))
                .extracting(VolumeException::failureOf)
                .isEqualTo(Failure.INVALID);
    }

    @Test
    void oneCanBeMovedOutOfIt() {
        assertThat(move(first, "second", InodeId.ROOT).parent()).isEqualTo(InodeId.ROOT);
    }

    private Attributes move(InodeId from, String name, InodeId to) {
        return Planner.plan(this, Caller.ROOT, new Mutation.Rename(from, Bytes.of(name), to, Bytes.of("moved")), NOW)
                .outcome()
                .subject();
    }

    private InodeId folder(InodeId parent, String name) {
        Plan plan = Planner.plan(
                this, Caller.ROOT, Mutation.Create.of(parent, Bytes.of(name), FileType.DIRECTORY, 0777), NOW);
        inodes.putAll(plan.outcome().after());
        onlyEntries.put(parent, ((Effect.AddEntry) plan.effects().getLast()).entry());
        return plan.outcome().subject().id();
    }

    @Override
    public Attributes inode(InodeId id) {
        assertThat(++reads).as("inodes read").isLessThan(100);
        return inodes.get(id);
    }

    @Override
    public Optional<Entry> entry(InodeId directory, Bytes name) {
        return Optional.ofNullable(onlyEntries.get(directory))
                .filter(entry -> entry.name().equals(name));
    }

    @Override
    public InodeId allocate() {
        return new InodeId(inodes.size() + 1);
    }
}
