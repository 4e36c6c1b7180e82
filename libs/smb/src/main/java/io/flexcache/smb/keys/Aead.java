package io.flexcache.smb.keys;

import java.nio.ByteBuffer;

/** A cipher that also proves a message whole. It works in place, and one thread at a time may call it. */
interface Aead {
    int TAG_BYTES = 16;

    int nonceBytes();

    /** {@code text} begins at index 0, and ends in room for the tag, which is written there. */
    void encrypt(byte[] nonce, byte[] associated, ByteBuffer text);

    /** {@code text} begins at index 0, and ends in the tag. Says whether that is right. */
    boolean decrypt(byte[] nonce, byte[] associated, ByteBuffer text);
}
