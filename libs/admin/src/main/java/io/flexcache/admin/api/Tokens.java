package io.flexcache.admin.api;

import java.security.SecureRandom;
import java.util.HexFormat;

/** Makes admin tokens. */
public final class Tokens {
    private static final SecureRandom RANDOM = new SecureRandom();

    private Tokens() {}

    public static String random() {
        byte[] token = new byte[24];
        RANDOM.nextBytes(token);
        return HexFormat.of().formatHex(token);
    }
}
