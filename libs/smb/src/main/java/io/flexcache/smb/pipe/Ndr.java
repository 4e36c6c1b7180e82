package io.flexcache.smb.pipe;

import io.flexcache.smb.wire.Fields;
import java.nio.ByteBuffer;

/** Writes a call's results in NDR, little-endian (C706 chapter 14). */
final class Ndr {
    /** The results are a few short names. */
    private final ByteBuffer out = Fields.allocate(1024);

    private int lastReferent = 0x2_0000;

    Ndr number(int value) {
        out.putInt(value);
        return this;
    }

    /** A pointer that is not null. What it points to follows the structure that holds it. */
    Ndr pointer() {
        lastReferent += 4;
        return number(lastReferent);
    }

    Ndr text(String text) {
        number(text.length() + 1).number(0).number(text.length() + 1);
        out.put(Fields.utf16(text + "\0")).position((out.position() + 3) & ~3);
        return this;
    }

    ByteBuffer finish() {
        return out.flip();
    }

    static String readText(ByteBuffer in) {
        int characters = in.getInt(in.position() + 8);
        String text = Fields.text(in, in.position() + 12, 2 * characters);
        int end = (in.position() + 12 + 2 * characters + 3) & ~3;
        in.position(Math.min(end, in.limit()));
        return text.replace("\0", "");
    }

    static void skipOptionalText(ByteBuffer in) {
        if (in.getInt() != 0) {
            var _ = readText(in);
        }
    }
}
