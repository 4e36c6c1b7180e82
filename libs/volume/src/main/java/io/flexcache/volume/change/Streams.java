package io.flexcache.volume.change;

import static io.flexcache.volume.change.Planning.refuseIf;
import static java.util.Objects.requireNonNull;

import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.Terms;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.WindowsAttributes;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** The rules for named streams. Each is a file in no directory, which its base lists, and which has its base's owners. */
final class Streams {
    private final Planning plan;

    Streams(Planning plan) {
        this.plan = plan;
    }

    InodeId create(Mutation.Create create) {
        Attributes base = base(create.directory(), create.name());
        refuseIf(create.type() != FileType.FILE, Failure.INVALID);
        refuseIf(stored(base, create.name()).isPresent(), Failure.EXISTS);
        requireMayChange(base);
        refuseIf(base.windows().doomed(), Failure.ACCESS_DENIED);
        refuseIf(base.windows().streams().size() >= WindowsAttributes.MAX_STREAMS, Failure.TOO_MANY_LINKS);
        InodeId id = plan.allocate();
        plan.put(Creation.blank(id, FileType.FILE, plan.now)
                .uid(base.uid())
                .gid(base.gid())
                .parent(base.id())
                .topFolder(base.topFolder())
                .windows(new WindowsAttributes(0, 0, false, null, true, Map.of())));
        relist(base, streams -> streams.put(create.name(), id));
        return id;
    }

    InodeId remove(Mutation.Remove remove) {
        Attributes base = base(remove.directory(), remove.name());
        Bytes name = existing(base, remove.name());
        InodeId id = streamOf(base, name);
        discard(id);
        relist(base, streams -> streams.remove(name));
        return id;
    }

    InodeId rename(Mutation.Rename rename) {
        refuseIf(!rename.fromDirectory().equals(rename.toDirectory()), Failure.INVALID);
        Attributes base = base(rename.fromDirectory(), rename.toName());
        Bytes from = existing(base, rename.fromName());
        InodeId id = streamOf(base, from);
        Optional<Bytes> replaced = stored(base, rename.toName()).filter(name -> !name.equals(from));
        refuseIf(replaced.isPresent() && plan.has(Terms.Rule.KEEPS_TARGET), Failure.EXISTS);
        replaced.ifPresent(name -> {
            requireMayChange(base);
            discard(streamOf(base, name));
        });
        plan.put(plan.inode(id).edit());
        relist(base, streams -> {
            streams.remove(from);
            replaced.ifPresent(streams::remove);
            streams.put(rename.toName(), id);
        });
        return id;
    }

    /** For a base that loses its last name. */
    void discardAll(Attributes base) {
        base.windows().streams().values().forEach(this::discard);
    }

    /** The quotas charge a stream to its own owners. */
    void passOn(Attributes base, int uid, int gid) {
        if (uid != base.uid() || gid != base.gid()) {
            base.windows()
                    .streams()
                    .values()
                    .forEach(id -> plan.put(plan.inode(id).edit().uid(uid).gid(gid)));
        }
    }

    private void discard(InodeId id) {
        plan.put(plan.inode(id).edit().links(0));
    }

    private Attributes base(InodeId id, Bytes name) {
        Planner.checkName(name);
        Attributes base = plan.inode(id);
        refuseIf(
                (base.type() != FileType.FILE && !base.isDirectory())
                        || base.windows().isStream(),
                Failure.INVALID);
        refuseIf(base.links() == 0, Failure.NO_SUCH_NAME);
        return base;
    }

    private void requireMayChange(Attributes base) {
        if (!plan.caller.hasOpened(Ace.WRITE_DATA)) {
            Permissions.require(plan.caller, base, Ace.WRITE_DATA);
        }
    }

    private Bytes existing(Attributes base, Bytes name) {
        Bytes found = stored(base, name).orElseThrow(() -> new VolumeException(Failure.NO_SUCH_NAME));
        plan.requireMeant(streamOf(base, found));
        if (!plan.settles(streamOf(base, found)) && !plan.isOpenToDelete(streamOf(base, found))) {
            requireMayChange(base);
        }
        return found;
    }

    private static Optional<Bytes> stored(Attributes base, Bytes name) {
        return base.windows().streamName(name);
    }

    private static InodeId streamOf(Attributes base, Bytes name) {
        return requireNonNull(base.windows().streams().get(name));
    }

    private void relist(Attributes base, Consumer<Map<Bytes, InodeId>> change) {
        var streams = new HashMap<>(base.windows().streams());
        change.accept(streams);
        plan.put(base.edit().windows(base.windows().withStreams(streams)));
    }
}
