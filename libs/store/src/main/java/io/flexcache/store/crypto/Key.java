package io.flexcache.store.crypto;

import io.flexcache.volume.Bytes;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.KDF;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.HKDFParameterSpec;
import javax.crypto.spec.IvParameterSpec;

/** An AES-256 key. Any thread may call it. */
public final class Key {
    static final int NONCE_BYTES = 16;

    private static final int BLOCK_BYTES = 16;
    private static final int TAG_BITS = 128;
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final ThreadLocal<Cipher> COUNTER_MODE = ThreadLocal.withInitial(() -> cipher("AES/CTR/NoPadding"));

    private final SecretKey key;

    /** Derives a key for one purpose, by HKDF. */
    public Key(Bytes material, String purpose) {
        try {
            key = KDF.getInstance("HKDF-SHA256")
                    .deriveKey(
                            "AES",
                            HKDFParameterSpec.ofExtract()
                                    .addIKM(material.toArray())
                                    .thenExpand(Bytes.of("flexcache " + purpose).toArray(), 32));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has HKDF", e);
        }
    }

    private static Cipher cipher(String name) {
        try {
            return Cipher.getInstance(name);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has " + name, e);
        }
    }

    static byte[] nonce() {
        var nonce = new byte[NONCE_BYTES];
        RANDOM.nextBytes(nonce);
        return nonce;
    }

    static byte[] withNonce(byte[] nonce, byte[] content) {
        return ByteBuffer.allocate(nonce.length + content.length)
                .put(nonce)
                .put(content)
                .array();
    }

    /** Encrypts or decrypts in place, as the bytes at that position of the nonce's stream. A position may hold only one content, ever. */
    void apply(byte[] nonce, long position, byte[] bytes, int offset, int length) {
        ByteBuffer counter = ByteBuffer.wrap(nonce.clone());
        long low = counter.getLong(Long.BYTES) + position / BLOCK_BYTES;
        long carry = Long.compareUnsigned(low, counter.getLong(Long.BYTES)) < 0 ? 1 : 0;
        counter.putLong(0, counter.getLong(0) + carry).putLong(Long.BYTES, low);
        Cipher cipher = COUNTER_MODE.get();
        try {
            cipher.init(Cipher.ENCRYPT_MODE, key, new IvParameterSpec(counter.array()));
            cipher.update(new byte[(int) (position % BLOCK_BYTES)]);
            cipher.doFinal(bytes, offset, length, bytes, offset);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** A nonce, then the content under AES-GCM. */
    public byte[] seal(byte[] content) {
        byte[] nonce = nonce();
        Cipher cipher = cipher("AES/GCM/NoPadding");
        try {
            cipher.init(Cipher.ENCRYPT_MODE, key, new GCMParameterSpec(TAG_BITS, nonce));
            return withNonce(nonce, cipher.doFinal(content));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Gives nothing if another key sealed it, or it is damaged. */
    public Optional<byte[]> unseal(byte[] sealed) {
        if (sealed.length < NONCE_BYTES + TAG_BITS / Byte.SIZE) {
            return Optional.empty();
        }
        Cipher cipher = cipher("AES/GCM/NoPadding");
        try {
            cipher.init(Cipher.DECRYPT_MODE, key, new GCMParameterSpec(TAG_BITS, sealed, 0, NONCE_BYTES));
            return Optional.of(cipher.doFinal(sealed, NONCE_BYTES, sealed.length - NONCE_BYTES));
        } catch (GeneralSecurityException _) {
            return Optional.empty();
        }
    }
}
