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

    /**
     * Whether a session's key may sign on a second connection. GMAC's nonce is the message id, which each connection counts
     * from zero, and a nonce that is used twice lets a listener forge signatures (CVE-2026-126983).
     */
    public boolean allowsBinding() {
        return this != AES_GMAC;
    }

    public int code() {
        return code;
    }
}
