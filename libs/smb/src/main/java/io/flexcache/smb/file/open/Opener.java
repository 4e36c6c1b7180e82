package io.flexcache.smb.file.open;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Terms;
import io.flexcache.volume.sharing.Owner;
import java.nio.ByteBuffer;
import java.util.UUID;

/** Who makes an open, and the name by which the volume knows it. Both last when the open passes to another session. */
public record Opener(long number, Caller user, UUID clientGuid) {
    private static final Terms WINDOWS =
            Terms.POSIX.and(Terms.Rule.IGNORES_CASE).and(Terms.Rule.SELF_REPORTED);

    public Owner owner() {
        return new Owner(
                user.client(),
                Bytes.of(ByteBuffer.allocate(Long.BYTES).putLong(number).array()));
    }

    public Terms terms() {
        return WINDOWS.through(owner().name());
    }

    /** With no rights but the user's own. */
    public Caller caller() {
        return caller(terms(), 0);
    }

    public Caller caller(Terms terms, int rights) {
        return user.on(terms, rights);
    }
}
