package io.flexcache.volume;

/** What an inode is. */
public enum FileType {
    FILE(1),
    DIRECTORY(2),
    BLOCK_DEVICE(3),
    CHARACTER_DEVICE(4),
    SYMLINK(5),
    SOCKET(6),
    FIFO(7);

    private final int code;

    FileType(int code) {
        this.code = code;
    }

    /** The number that stands for this type on disk and between peers. */
    public int code() {
        return code;
    }

    public static FileType of(int code) {
        for (FileType type : values()) {
            if (type.code == code) {
                return type;
            }
        }
        throw new IllegalArgumentException("No file type has the code " + code);
    }
}
