package io.flexcache.smb.keys;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The algorithms that every JDK has, without their checked exceptions. Any thread may call it. */
public final class Primitives {
    private static final SecureRandom RANDOM = new SecureRandom();

    interface Step<T> {
        T run() throws GeneralSecurityException;
    }

    private Primitives() {}

    static <T> T surely(Step<T> step) {
        try {
            return step.run();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("The JDK refuses a standard algorithm", e);
        }
    }

    public static byte[] random(int length) {
        var bytes = new byte[length];
        RANDOM.nextBytes(bytes);
        return bytes;
    }

    public static byte[] digest(String algorithm, byte[]... parts) {
        MessageDigest digest = surely(() -> MessageDigest.getInstance(algorithm));
        Stream.of(parts).forEach(digest::update);
        return digest.digest();
    }

    public static byte[] hmac(String algorithm, byte[] key, byte[]... parts) {
        Mac mac = mac(algorithm, key);
        Stream.of(parts).forEach(mac::update);
        return mac.doFinal();
    }

    public static byte[] rc4(byte[] key, byte[] data) {
        return surely(() -> {
            Cipher cipher = cipher("ARCFOUR");
            cipher.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(key, "ARCFOUR"));
            return cipher.doFinal(data);
        });
    }

    static Mac mac(String algorithm, byte[] key) {
        return surely(() -> {
            Mac mac = Mac.getInstance(algorithm);
            mac.init(new SecretKeySpec(key, algorithm));
            return mac;
        });
    }

    static Cipher cipher(String transformation) {
        return surely(() -> Cipher.getInstance(transformation));
    }
}
