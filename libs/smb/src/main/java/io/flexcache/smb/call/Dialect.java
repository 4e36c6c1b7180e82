package io.flexcache.smb.call;

/** The versions of the protocol, oldest first. */
public enum Dialect {
    SMB_2_0_2(0x0202),
    SMB_2_1(0x0210),
    SMB_3_0(0x0300),
    SMB_3_0_2(0x0302),
    SMB_3_1_1(0x0311);

    private final int code;

    Dialect(int code) {
        this.code = code;
    }

    public int code() {
        return code;
    }

    public boolean isAtLeast(Dialect other) {
        return code >= other.code;
    }
}
