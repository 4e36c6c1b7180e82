package io.flexcache.smb.keys;

import java.nio.ByteBuffer;
import java.util.List;

/** AES-CMAC (RFC 4493). One thread at a time may call it. */
final class Cmac implements Signer.Algorithm {
    private final CbcMac mac;
    private final byte[] wholeMask;
    private final byte[] paddedMask;

    Cmac(byte[] key) {
        mac = new CbcMac(key);
        mac.update(ByteBuffer.allocate(CbcMac.BLOCK));
        wholeMask = doubled(mac.finish(new byte[CbcMac.BLOCK]));
        paddedMask = doubled(wholeMask);
    }

    /** Section 2.3. */
    private static byte[] doubled(byte[] block) {
        var in = ByteBuffer.wrap(block);
        long high = in.getLong();
        long low = in.getLong();
        return ByteBuffer.allocate(CbcMac.BLOCK)
                .putLong((high << 1) | (low >>> 63))
                .putLong((low << 1) ^ ((high >> 63) & 0x87))
                .array();
    }

    @Override
    public byte[] of(List<ByteBuffer> parts, byte[] nonce) {
        parts.forEach(mac::update);
        if (mac.endsInWholeBlock()) {
            return mac.finish(wholeMask);
        }
        mac.update(ByteBuffer.wrap(new byte[] {(byte) 0x80}));
        return mac.finish(paddedMask);
    }
}
