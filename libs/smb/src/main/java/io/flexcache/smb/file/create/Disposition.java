package io.flexcache.smb.file.create;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;

/** What a create does about the file's being there, or not (MS-SMB2 section 2.2.13). */
enum Disposition {
    SUPERSEDE,
    OPEN,
    CREATE,
    OPEN_IF,
    OVERWRITE,
    OVERWRITE_IF;

    static Disposition of(int code) {
        return switch (code) {
            case 0 -> SUPERSEDE;
            case 1 -> OPEN;
            case 2 -> CREATE;
            case 3 -> OPEN_IF;
            case 4 -> OVERWRITE;
            case 5 -> OVERWRITE_IF;
            default -> throw new Refusal(Status.INVALID_PARAMETER);
        };
    }

    boolean creates() {
        return this != OPEN && this != OVERWRITE;
    }

    boolean overwrites() {
        return this == SUPERSEDE || this == OVERWRITE || this == OVERWRITE_IF;
    }
}
