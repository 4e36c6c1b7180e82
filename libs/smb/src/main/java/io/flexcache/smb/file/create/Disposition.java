package io.flexcache.smb.file.create;

/** What a create does about the file's being there, or not, in the order of MS-SMB2 section 2.2.13. */
enum Disposition {
    SUPERSEDE,
    OPEN,
    CREATE,
    OPEN_IF,
    OVERWRITE,
    OVERWRITE_IF;

    boolean creates() {
        return this != OPEN && this != OVERWRITE;
    }

    boolean overwrites() {
        return this == SUPERSEDE || this == OVERWRITE || this == OVERWRITE_IF;
    }
}
