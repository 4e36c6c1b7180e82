package io.flexcache.smb.logon;

import io.flexcache.smb.wire.Fields;
import io.flexcache.volume.Bytes;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;

/** NTLM's three messages (MS-NLMP section 2.2). */
final class NtlmMessages {
    static final int UNICODE = 0x1;
    static final int SIGN = 0x10;
    static final int SEAL = 0x20;
    static final int ALWAYS_SIGN = 0x8000;
    static final int EXTENDED_SECURITY = 0x8_0000;
    static final int VERSION = 0x200_0000;
    static final int KEY_128 = 0x2000_0000;
    static final int KEY_EXCHANGE = 0x4000_0000;
    static final int KEY_56 = 0x8000_0000;

    static final int MIC = 72;
    static final int PROOF_BYTES = 16;

    /** Windows' are a few hundred bytes. The first is kept until the logon ends. */
    static final int MAX_BYTES = 4096;

    private static final long SIGNATURE = 0x0050_5353_4D4C_544EL;
    private static final int AGREEABLE =
            SIGN | SEAL | ALWAYS_SIGN | EXTENDED_SECURITY | VERSION | KEY_128 | KEY_EXCHANGE | KEY_56;

    /** Unicode, and: the target is named, NTLM, the target is a server, there is information on it. */
    private static final int ALWAYS = UNICODE | 0x4 | 0x200 | 0x2_0000 | 0x80_0000;

    private static final int CHALLENGE_BYTES = 56;
    private static final int PAIRS_IN_RESPONSE = 44;
    private static final int PAIR_FLAGS = 6;
    private static final int PAIR_TIME = 7;
    private static final int HAS_MIC = 0x2;

    /** The client's last message. */
    record Authenticate(Bytes response, String domain, String user, Bytes encryptedKey, int flags) {
        static Authenticate parse(byte[] token) {
            ByteBuffer in = open(token, 3);
            return new Authenticate(
                    Bytes.of(field(in, 20)),
                    new String(field(in, 28), StandardCharsets.UTF_16LE),
                    new String(field(in, 36), StandardCharsets.UTF_16LE),
                    Bytes.of(field(in, 52)),
                    in.getInt(60));
        }

        boolean isVersion2() {
            return response.length() >= PAIRS_IN_RESPONSE;
        }

        /** The proof covers this, so nobody on the way can take the MIC off. It throws for pairs that run past their end. */
        boolean hasMic() {
            ByteBuffer in = Fields.wrap(response.toArray());
            boolean hasMic = false;
            for (int at = PAIRS_IN_RESPONSE; at < in.limit() && in.getChar(at) != 0; at += 4 + in.getChar(at + 2)) {
                ByteBuffer value = Fields.slice(in, at + 4, in.getChar(at + 2));
                hasMic |= in.getChar(at) == PAIR_FLAGS && (value.getInt(0) & HAS_MIC) != 0;
            }
            return hasMic;
        }
    }

    private NtlmMessages() {}

    static boolean isOne(byte[] token) {
        return token.length >= Long.BYTES && Fields.wrap(token).getLong(0) == SIGNATURE;
    }

    /** The flags that the server answers the client's first message with. */
    static int agreedFlags(byte[] negotiate) {
        return (open(negotiate, 1).getInt(12) & AGREEABLE) | ALWAYS;
    }

    /** With a time in it, clients protect the three messages with a MIC (section 3.1.5.1.2). */
    static byte[] challenge(int flags, byte[] nonce, String server, Instant now) {
        byte[] name = Fields.utf16(server);
        int pairs = 4 * (4 + name.length) + 12 + 4;
        ByteBuffer out = Fields.allocate(CHALLENGE_BYTES + name.length + pairs)
                .putLong(SIGNATURE)
                .putInt(2);
        putField(out, name.length, CHALLENGE_BYTES).putInt(flags).put(nonce).putLong(0);
        putField(out, pairs, CHALLENGE_BYTES + name.length);
        out.put(new byte[] {10, 0, 0, 0, 0, 0, 0, 15}).put(name);
        // The computer's and the domain's names, for NetBIOS and for DNS: a server outside any domain is its own.
        for (short pair = 1; pair <= 4; pair++) {
            out.putShort(pair).putShort((short) name.length).put(name);
        }
        out.putShort((short) PAIR_TIME).putShort((short) Long.BYTES).putLong(Fields.fileTime(now));
        return Fields.bytes(out, 0, out.limit());
    }

    private static ByteBuffer open(byte[] token, int type) {
        ByteBuffer in = Fields.wrap(token);
        if (!isOne(token) || token.length > MAX_BYTES || in.getInt(8) != type) {
            throw new IllegalArgumentException("Not NTLM's message " + type);
        }
        return in;
    }

    private static byte[] field(ByteBuffer in, int index) {
        return Fields.bytes(in, in.getInt(index + 4), in.getChar(index));
    }

    private static ByteBuffer putField(ByteBuffer out, int length, int offset) {
        return out.putShort((short) length).putShort((short) length).putInt(offset);
    }
}
