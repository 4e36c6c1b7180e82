package io.flexcache.smb.keys;

import java.nio.ByteBuffer;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * The last block of AES in CBC mode, which CMAC and CCM are both made of. The JDK's CBC uses the processor's AES
 * instructions, and Bouncy Castle's does not. One thread at a time may call it.
 */
final class CbcMac {
    static final int BLOCK = 16;

    /** Only compiled callers get those instructions, and small chunks are many calls, which are compiled soon. */
    static final int CHUNK = 1024;

    private final Cipher cipher = Primitives.cipher("AES/CBC/NoPadding");
    private final byte[] input = new byte[CHUNK];
    private final byte[] output = new byte[CHUNK];
    private int filled;

    CbcMac(byte[] key) {
        Primitives.surely(() -> {
            cipher.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(key, "AES"), new IvParameterSpec(new byte[BLOCK]));
            return cipher;
        });
    }

    /** Leaves the buffer's position be. The last block is held back, for {@link #finish}. */
    void update(ByteBuffer data) {
        for (int at = data.position(); at < data.limit(); ) {
            if (filled == CHUNK) {
                Primitives.surely(() -> cipher.update(input, 0, CHUNK, output));
                filled = 0;
            }
            int count = Math.min(CHUNK - filled, data.limit() - at);
            data.get(at, input, filled, count);
            filled += count;
            at += count;
        }
    }

    boolean endsInWholeBlock() {
        return filled > 0 && filled % BLOCK == 0;
    }

    /** Fills the last block with zeros, mixes the mask into it, and starts afresh. */
    byte[] finish(byte[] mask) {
        int end = Math.ceilDiv(filled, BLOCK) * BLOCK;
        Arrays.fill(input, filled, end, (byte) 0);
        for (int i = 0; i < BLOCK; i++) {
            input[end - BLOCK + i] ^= mask[i];
        }
        filled = 0;
        Primitives.surely(() -> cipher.doFinal(input, 0, end, output));
        return Arrays.copyOfRange(output, end - BLOCK, end);
    }
}
