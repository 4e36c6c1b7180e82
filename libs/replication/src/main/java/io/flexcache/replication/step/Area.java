package io.flexcache.replication.step;

import io.flexcache.store.disk.Disk;
import io.flexcache.store.disk.StoreFiles;

/** A data folder's two folders of segments. */
public enum Area {
    LOG,
    ECHO;

    public Disk in(StoreFiles files) {
        return this == LOG ? files.log() : files.echo();
    }
}
