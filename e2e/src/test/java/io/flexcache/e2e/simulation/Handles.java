package io.flexcache.e2e.simulation;

import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.util.ArrayList;
import java.util.List;

/** The inodes that one site's node has shown to its programs, oldest first. */
final class Handles {
    final List<InodeId> directories = new ArrayList<>(List.of(InodeId.ROOT));
    final List<InodeId> files = new ArrayList<>();

    void learn(InodeId inode, FileType type) {
        List<InodeId> known = type == FileType.DIRECTORY ? directories : files;
        if (!known.contains(inode)) {
            known.add(inode);
        }
    }

    void forget(InodeId inode) {
        files.remove(inode);
        directories.remove(inode);
    }
}
