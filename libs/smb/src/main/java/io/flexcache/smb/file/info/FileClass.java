package io.flexcache.smb.file.info;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import java.util.Set;

/** The numbers of the file information classes (MS-FSCC section 2.4). */
final class FileClass {
    static final int BASIC = 4;
    static final int STANDARD = 5;
    static final int INTERNAL = 6;
    static final int EA = 7;
    static final int ACCESS = 8;
    static final int RENAME = 10;
    static final int LINK = 11;
    static final int DISPOSITION = 13;
    static final int POSITION = 14;
    static final int FULL_EA = 15;
    static final int MODE = 16;
    static final int ALIGNMENT = 17;
    static final int ALL = 18;
    static final int ALLOCATION = 19;
    static final int END_OF_FILE = 20;
    static final int ALTERNATE_NAME = 21;
    static final int STREAM = 22;
    static final int PIPE = 23;
    static final int PIPE_LOCAL = 24;
    static final int PIPE_REMOTE = 25;
    static final int COMPRESSION = 28;
    static final int NETWORK_OPEN = 34;
    static final int ATTRIBUTE_TAG = 35;
    static final int VALID_DATA_LENGTH = 39;
    static final int SHORT_NAME = 40;
    static final int NORMALIZED_NAME = 48;
    static final int ID = 59;
    static final int DISPOSITION_EX = 64;

    /** Those that MS-FSCC has, but not for this use over SMB 2. */
    private static final Set<Integer> OTHERS =
            Set.of(1, 2, 3, 9, 12, 26, 27, 29, 30, 32, 33, 36, 37, 38, 44, 45, 46, 50, 54, 60, 65, 78, 79, 80, 81);

    private FileClass() {}

    /** MS-SMB2 sections 3.3.5.20.1 and 3.3.5.21.1. */
    static Refusal unserved(int code) {
        return new Refusal(OTHERS.contains(code) ? Status.NOT_SUPPORTED : Status.INVALID_INFO_CLASS);
    }
}
