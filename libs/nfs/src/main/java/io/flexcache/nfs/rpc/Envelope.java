package io.flexcache.nfs.rpc;

/** What a reply's flavour puts around its results. */
public interface Envelope {
    Envelope PLAIN = out -> out.int32(Credential.AUTH_NONE).int32(0);

    void writeVerifier(XdrWriter out);

    /** Writes what goes just before the results. */
    default void open(XdrWriter out) {}

    /** Finishes results whose envelope was opened at that position. It runs on a network thread, outside the loop. */
    default void close(XdrWriter out, int openedAt) {}
}
