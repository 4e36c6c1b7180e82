package io.flexcache.volume.windows;

import io.flexcache.volume.Bytes;
import java.util.List;

/**
 * What happened to one name, with the numbers of MS-FSCC section 2.7.1 and MS-SMB2 section 2.2.35.
 *
 * @param path from the watched directory
 * @param stream the stream of that file that is meant, or empty
 * @param aspects what has changed
 */
public record Notice(List<Bytes> path, Bytes stream, int action, int aspects) {
    public static final int ADDED = 1;
    public static final int REMOVED = 2;
    public static final int MODIFIED = 3;
    public static final int RENAMED_FROM = 4;
    public static final int RENAMED_TO = 5;
    public static final int STREAM_ADDED = 6;
    public static final int STREAM_REMOVED = 7;
    public static final int STREAM_MODIFIED = 8;

    public static final int FILE_NAME = 0x1;
    public static final int DIRECTORY_NAME = 0x2;
    public static final int ATTRIBUTES = 0x4;
    public static final int SIZE = 0x8;
    public static final int LAST_WRITE = 0x10;
    public static final int LAST_ACCESS = 0x20;
    public static final int CREATION = 0x40;
    public static final int XATTRS = 0x80;
    public static final int SECURITY = 0x100;
    public static final int STREAM_NAME = 0x200;
    public static final int STREAM_SIZE = 0x400;
    public static final int STREAM_WRITE = 0x800;
}
