package io.flexcache.smb.file.name;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import java.util.List;
import java.util.stream.Stream;

/**
 * Where a name stands.
 *
 * @param folders the directory that holds each name, from the root down
 * @param names none for the root
 */
public record Place(List<InodeId> folders, List<Bytes> names) {
    public static final Place ROOT = new Place(List.of(), List.of());

    public boolean isRoot() {
        return names.isEmpty();
    }

    public InodeId folder() {
        return folders.getLast();
    }

    public Bytes name() {
        return names.getLast();
    }

    /** The place of a name in the directory that stands here. */
    public Place child(InodeId directory, Bytes name) {
        return new Place(
                Stream.concat(folders.stream(), Stream.of(directory)).toList(),
                Stream.concat(names.stream(), Stream.of(name)).toList());
    }

    public Place parent() {
        return new Place(folders.subList(0, folders.size() - 1), names.subList(0, names.size() - 1));
    }

    /** Whether both mean one entry of one directory. */
    public boolean isSameEntry(Place other) {
        if (isRoot() || other.isRoot()) {
            return equals(other);
        }
        return folder().equals(other.folder()) && name().equals(other.name());
    }
}
