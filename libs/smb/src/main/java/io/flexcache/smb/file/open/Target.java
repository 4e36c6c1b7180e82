package io.flexcache.smb.file.open;

import io.flexcache.volume.Attributes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;

/**
 * What an open is of.
 *
 * @param base the file or directory
 * @param data its named stream, or else the base
 * @param type that of the data
 * @param isDirectory whether the client takes it for one, as it may a symbolic link
 */
public record Target(InodeId base, InodeId data, FileType type, boolean isDirectory) {
    public static Target of(Attributes inode) {
        return new Target(inode.id(), inode.id(), inode.type(), inode.isDirectory());
    }

    public static Target ofStream(InodeId base, InodeId stream) {
        return new Target(base, stream, FileType.FILE, false);
    }

    public boolean isStream() {
        return !base.equals(data);
    }
}
