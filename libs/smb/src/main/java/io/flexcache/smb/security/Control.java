package io.flexcache.smb.security;

/** A descriptor's control bits (MS-DTYP section 2.4.6), and those of our own that are stored with them. */
final class Control {
    static final int DACL_PRESENT = 0x4;
    static final int AUTO_INHERIT_REQUIRED = 0x100;
    static final int AUTO_INHERITED = 0x400;
    static final int PROTECTED = 0x1000;
    static final int SELF_RELATIVE = 0x8000;

    /** The list came from a descriptor, so it says all that it means. */
    static final int SET_BY_WINDOWS = 0x10000;

    /** The descriptor had no list, which lets everybody do everything. */
    static final int NO_LIST = 0x20000;

    private Control() {}
}
