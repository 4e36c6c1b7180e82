package io.flexcache.smb.keys;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** AES-CCM (RFC 3610) with an 11-byte nonce, which leaves 4 bytes for the length. The JDK has only its two halves. */
final class Ccm implements Aead {
    private static final int LENGTH_FLAGS = 3;
    private static final int FIRST_BLOCK_FLAGS = 0x40 | (((TAG_BYTES - 2) / 2) << 3) | LENGTH_FLAGS;

    private final Cipher counter = Primitives.cipher("AES/CTR/NoPadding");
    private final byte[] input = new byte[CbcMac.CHUNK];
    private final byte[] output = new byte[CbcMac.CHUNK];
    private final SecretKeySpec key;
    private final CbcMac mac;

    Ccm(byte[] key) {
        this.key = new SecretKeySpec(key, "AES");
        mac = new CbcMac(key);
    }

    @Override
    public int nonceBytes() {
        return 11;
    }

    @Override
    public void encrypt(byte[] nonce, byte[] associated, ByteBuffer text) {
        text.put(text.limit() - TAG_BYTES, tag(nonce, associated, text));
        crypt(nonce, text);
    }

    @Override
    public boolean decrypt(byte[] nonce, byte[] associated, ByteBuffer text) {
        crypt(nonce, text);
        var claimed = new byte[TAG_BYTES];
        text.get(text.limit() - TAG_BYTES, claimed);
        return MessageDigest.isEqual(claimed, tag(nonce, associated, text));
    }

    /** Section 2.2. */
    private byte[] tag(byte[] nonce, byte[] associated, ByteBuffer text) {
        int length = text.limit() - TAG_BYTES;
        mac.update(ByteBuffer.allocate(CbcMac.BLOCK * (1 + Math.ceilDiv(Short.BYTES + associated.length, CbcMac.BLOCK)))
                .put((byte) FIRST_BLOCK_FLAGS)
                .put(nonce)
                .putInt(length)
                .putShort((short) associated.length)
                .put(associated)
                .clear());
        mac.update(text.slice(0, length));
        return mac.finish(new byte[CbcMac.BLOCK]);
    }

    /** Section 2.3: the key stream's first block is for the tag. */
    private void crypt(byte[] nonce, ByteBuffer text) {
        byte[] first = ByteBuffer.allocate(CbcMac.BLOCK)
                .put((byte) LENGTH_FLAGS)
                .put(nonce)
                .array();
        int length = text.limit() - TAG_BYTES;
        Primitives.surely(() -> {
            counter.init(Cipher.ENCRYPT_MODE, key, new IvParameterSpec(first));
            crypt(text, length, TAG_BYTES);
            for (int at = 0; at < length; at += CbcMac.CHUNK) {
                crypt(text, at, Math.min(CbcMac.CHUNK, length - at));
            }
            return text;
        });
    }

    private void crypt(ByteBuffer text, int at, int count) throws GeneralSecurityException {
        text.get(at, input, 0, count);
        counter.update(input, 0, count, output);
        text.put(at, output, 0, count);
    }
}
