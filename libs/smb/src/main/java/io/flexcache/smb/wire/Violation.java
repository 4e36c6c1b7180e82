package io.flexcache.smb.wire;

/** A breach of the protocol that ends the connection, with no response. */
public final class Violation extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Violation(String what) {
        super(what, null, false, false);
    }

    public static void raiseIf(boolean condition, String what) {
        if (condition) {
            throw new Violation(what);
        }
    }
}
