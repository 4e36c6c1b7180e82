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

    private static final ThreadLocal<Cipher> GALOIS_MODE = ThreadLocal.withInitial(() -> cipher("AES/GCM/NoPadding"));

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

    /** Another key, for one purpose of this one's. */
    public Key derive(String purpose) {
        return new Key(Bytes.of(key.getEncoded()), purpose);
    }

    /** AES-GCM with a counter for its nonce, so each number may seal one content only. Gives the length of the output. */
    public int seal(long number, byte[] in, int from, int length, byte[] out, int to) {
        try {
            return counted(Cipher.ENCRYPT_MODE, number).doFinal(in, from, length, out, to);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The reverse. It says whether this key sealed those bytes with that number. */
    public boolean unseal(long number, byte[] in, int from, int length, byte[] out, int to) {
        try {
            counted(Cipher.DECRYPT_MODE, number).doFinal(in, from, length, out, to);
            return true;
        } catch (GeneralSecurityException _) {
            return false;
        }
    }

    private Cipher counted(int mode, long number) throws GeneralSecurityException {
        Cipher cipher = GALOIS_MODE.get();
        cipher.init(
                mode,
                key,
                new GCMParameterSpec(
                        TAG_BITS, ByteBuffer.allocate(12).putLong(number).array()));
        return cipher;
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
