package io.flexcache.nfs.rpc;

/** The bytes are not what the protocol says they must be. */
public final class XdrException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public XdrException(String message) {
        super(message, null, false, false);
    }
}
