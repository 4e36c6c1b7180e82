package io.flexcache.smb.keys;

/** The ways to sign (MS-SMB2 section 2.2.3.1.7). */
public enum Signing {
    HMAC_SHA256(0),
    AES_CMAC(1),
    AES_GMAC(2);

    private final int code;

    Signing(int code) {
        this.code = code;
    }

    public int code() {
        return code;
    }
}
