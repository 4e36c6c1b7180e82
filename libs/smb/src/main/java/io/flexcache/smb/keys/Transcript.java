package io.flexcache.smb.keys;

import io.flexcache.volume.Bytes;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.List;

/** The hash of all that was said before a logon ended, on which dialect 3.1.1 bases its keys (MS-SMB2 section 3.3.5.4). */
public record Transcript(Bytes hash) {
    public static final Transcript EMPTY = new Transcript(Bytes.of(new byte[64]));

    /** With one more message, which the parts make up. */
    public Transcript plus(List<ByteBuffer> parts) {
        MessageDigest digest = Primitives.surely(() -> MessageDigest.getInstance("SHA-512"));
        digest.update(hash.toArray());
        parts.forEach(part -> digest.update(part.duplicate()));
        return new Transcript(Bytes.of(digest.digest()));
    }
}
