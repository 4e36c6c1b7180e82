package io.flexcache.volume;

import java.util.Map;

/**
 * What a mutation did.
 *
 * @param subject the inode that was created, found, linked, unlinked, moved or changed, as it is afterwards
 * @param before the inodes that the mutation named or changed, as they were just before; a new one is absent
 * @param after the same inodes just after, and a new one
 * @param stable whether the change is already on stable storage
 */
public record Outcome(
        Attributes subject, Map<InodeId, Attributes> before, Map<InodeId, Attributes> after, boolean stable) {

    public boolean created() {
        return !before.containsKey(subject.id());
    }

    public Outcome asStable() {
        return new Outcome(subject, before, after, true);
    }
}
