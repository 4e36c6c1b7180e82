package io.flexcache.smb.security;

/** The rights of MS-SMB2 section 2.2.13.1. Those that an {@link Ace} has too have the same numbers. */
public final class AccessMask {
    public static final int READ_DATA = 0x1;
    public static final int WRITE_DATA = 0x2;
    public static final int APPEND_DATA = 0x4;
    public static final int READ_EA = 0x8;
    public static final int WRITE_EA = 0x10;
    public static final int EXECUTE = 0x20;
    public static final int DELETE_CHILD = 0x40;
    public static final int READ_ATTRIBUTES = 0x80;
    public static final int WRITE_ATTRIBUTES = 0x100;
    public static final int DELETE = 0x10000;
    public static final int READ_CONTROL = 0x20000;
    public static final int WRITE_DAC = 0x40000;
    public static final int WRITE_OWNER = 0x80000;
    public static final int SYNCHRONIZE = 0x100000;
    public static final int SYSTEM_SECURITY = 0x1000000;
    public static final int MAXIMUM_ALLOWED = 0x2000000;
    public static final int GENERIC_ALL = 0x10000000;
    public static final int GENERIC_EXECUTE = 0x20000000;
    public static final int GENERIC_WRITE = 0x40000000;
    public static final int GENERIC_READ = 0x80000000;

    public static final int ALL = 0x1F01FF;
    public static final int READING = READ_DATA | READ_EA | READ_ATTRIBUTES | READ_CONTROL | SYNCHRONIZE;
    public static final int WRITING =
            WRITE_DATA | APPEND_DATA | WRITE_EA | WRITE_ATTRIBUTES | READ_CONTROL | SYNCHRONIZE;
    public static final int EXECUTING = EXECUTE | READ_ATTRIBUTES | READ_CONTROL | SYNCHRONIZE;

    private static final int GENERIC = GENERIC_ALL | GENERIC_EXECUTE | GENERIC_WRITE | GENERIC_READ;

    private AccessMask() {}

    /** Puts in place of each generic right what it stands for. */
    public static int expand(int mask) {
        return (mask & ~GENERIC)
                | ((mask & GENERIC_ALL) != 0 ? ALL : 0)
                | ((mask & GENERIC_EXECUTE) != 0 ? EXECUTING : 0)
                | ((mask & GENERIC_WRITE) != 0 ? WRITING : 0)
                | ((mask & GENERIC_READ) != 0 ? READING : 0);
    }
}
