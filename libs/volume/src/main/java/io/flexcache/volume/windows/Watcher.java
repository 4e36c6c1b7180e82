package io.flexcache.volume.windows;

import io.flexcache.volume.InodeId;
import java.util.List;

/** Hears of changes in a directory. It is called on the node's thread, and must not block. Compared by identity. */
public interface Watcher {
    InodeId directory();

    /** Whether all beneath the directory is meant, and not only its own names. */
    boolean isDeep();

    /** The notices of one change; a rename within a directory has two. */
    void changed(List<Notice> notices);

    /** Changes may have gone unreported. The watch goes on. */
    void missed();
}
