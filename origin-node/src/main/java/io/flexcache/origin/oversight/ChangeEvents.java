package io.flexcache.origin.oversight;

import io.flexcache.node.audit.AuditEvent;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.change.Effect;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Words a change's effects as an audit event. A flush carries only effects, so every site's changes are read this way. */
final class ChangeEvents {
    private final Store store;

    ChangeEvents(Store store) {
        this.store = store;
    }

    static boolean isWrite(List<Effect> effects) {
        return effects.getLast() instanceof Effect.WriteData;
    }

    /** Call it before the effects are applied, while the names that they remove are there. */
    AuditEvent describe(Instant time, AuditEvent.Actor actor, List<Effect> effects) {
        Optional<Effect.AddEntry> added = only(Effect.AddEntry.class, effects).findFirst();
        List<Effect.RemoveEntry> removed =
                only(Effect.RemoveEntry.class, effects).toList();
        Map<String, Object> details = new LinkedHashMap<>();
        if (!removed.isEmpty()) {
            // A rename that replaces a file removes that name first.
            Effect.RemoveEntry from = removed.getLast();
            if (removed.size() > 1) {
                details.put("replacedInode", named(removed.getFirst()));
            }
            return new AuditEvent(
                    time,
                    actor,
                    added.isPresent() ? "rename" : "remove",
                    named(from),
                    path(from.inode(), from.name()),
                    added.map(to -> path(to.inode(), to.entry().name())).orElse(null),
                    details);
        }
        if (added.isPresent()) {
            Entry entry = added.get().entry();
            details.put("type", entry.type().name().toLowerCase(Locale.ROOT));
            return new AuditEvent(
                    time,
                    actor,
                    store.tree().find(entry.inode()).isPresent() ? "link" : "create",
                    entry.inode().value(),
                    path(added.get().inode(), entry.name()),
                    null,
                    details);
        }
        // What happens to a stream's name or owner is told of its base.
        Attributes after = only(Effect.PutInode.class, effects)
                .map(Effect.PutInode::attributes)
                .min(Comparator.comparing(inode -> inode.windows().isStream()))
                .orElseThrow();
        String operation = switch (effects.getLast()) {
            case Effect.WriteData _ -> "write";
            case Effect.PunchHole _ -> "deallocate";
            default -> compare(store.tree().find(after.id()).orElse(after), after, details);
        };
        return new AuditEvent(
                time, actor, operation, after.id().value(), store.tree().bestPath(after.id(), Map.of()), null, details);
    }

    private static String compare(Attributes before, Attributes after, Map<String, Object> details) {
        if (before.size() != after.size()) {
            details.put("size", after.size());
        }
        if (before.mode() != after.mode()) {
            details.put("mode", "%04o".formatted(after.mode()));
        }
        if (before.uid() != after.uid()) {
            details.put("owner", Integer.toUnsignedLong(after.uid()));
        }
        if (before.gid() != after.gid()) {
            details.put("group", Integer.toUnsignedLong(after.gid()));
        }
        if (!before.acl().equals(after.acl())) {
            details.put("aclEntries", after.acl().size());
        }
        if (!before.modified().equals(after.modified())) {
            details.put("modified", after.modified().toString());
        }
        if (before.dos() != after.dos()) {
            details.put("dosAttributes", after.dos());
        }
        if (!before.windows().streams().equals(after.windows().streams())) {
            details.put(
                    "streams",
                    after.windows().streams().keySet().stream()
                            .map(Bytes::toString)
                            .toList());
        }
        return before.xattrs().equals(after.xattrs()) ? "setattr" : "setxattr";
    }

    private static <T extends Effect> Stream<T> only(Class<T> kind, List<Effect> effects) {
        return effects.stream().filter(kind::isInstance).map(kind::cast);
    }

    private long named(Effect.RemoveEntry removal) {
        return store.directories()
                .find(removal.inode(), removal.name())
                .map(entry -> entry.inode().value())
                .orElse(0L);
    }

    private List<Bytes> path(InodeId directory, Bytes name) {
        return Stream.concat(store.tree().bestPath(directory, Map.of()).stream(), Stream.of(name))
                .toList();
    }
}
