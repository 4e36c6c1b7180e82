package io.flexcache.smb.logon;

/** One logon by one method. One thread at a time may call it. A malformed token may throw what a buffer does past its end. */
interface Mechanism {
    Step accept(byte[] token);

    /** Once it is done: the server's first signature. */
    byte[] sign(byte[] message);

    /** Once it is done: whether this is the client's first signature. */
    boolean verifies(byte[] message, byte[] signature);
}
