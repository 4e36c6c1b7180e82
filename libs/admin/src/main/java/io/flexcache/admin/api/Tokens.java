package io.flexcache.admin.api;

import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.util.HexFormat;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import javax.security.auth.x500.X500Principal;

/** Makes admin tokens, and the proof that a node has one. */
public final class Tokens {
    private static final SecureRandom RANDOM = new SecureRandom();

    private Tokens() {}

    public static String random() {
        byte[] token = new byte[24];
        RANDOM.nextBytes(token);
        return HexFormat.of().formatHex(token);
    }

    /**
     * The subject of a node's certificate for this key. Only a holder of the token can work it out, so a caller knows the
     * node before it sends the token, and no authority has to be handed round.
     */
    public static X500Principal subject(String token, PublicKey key) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(("flexcache admin " + token).getBytes(StandardCharsets.UTF_8), "HmacSHA256"));
            return new X500Principal("CN=" + HexFormat.of().formatHex(mac.doFinal(key.getEncoded())));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has HMAC-SHA256", e);
        }
    }
}
