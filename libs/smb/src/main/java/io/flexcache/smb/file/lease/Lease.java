package io.flexcache.smb.file.lease;

import static java.util.Objects.requireNonNull;

import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.Target;
import io.flexcache.volume.loop.Loop;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One lease or oplock. Its state grows only at an open, and shrinks at once where nothing but reads are cached; any other
 * break is under way until the client acknowledges it, closes, or has had its time.
 */
final class Lease {
    private static final int BREAK_IN_PROGRESS = 0x2;
    private static final int ACK_REQUIRED = 0x1;

    final @Nullable LeaseKey key;
    final Target target;
    final List<Open> opens = new ArrayList<>();
    private final int version;
    private final UUID parentKey;
    int state;
    int epoch;

    @Nullable
    Breaking breaking;

    /** A break under way. */
    static final class Breaking {
        final CompletableFuture<Void> over = new CompletableFuture<>();

        /** What the client was told that it may keep. */
        int offered;

        /** What it may keep, which is less if another conflict has come since. */
        int allowed;

        Loop.@Nullable Timer deadline;
    }

    Lease(Wish wish, Target target) {
        this.key = wish.key();
        this.target = target;
        this.version = wish.version();
        this.parentKey = wish.parentKey();
        this.epoch = wish.epoch();
    }

    boolean isOplock() {
        return key == null;
    }

    boolean has(int caching) {
        return (state & caching) != 0;
    }

    boolean isKeyed(@Nullable LeaseKey other) {
        return key != null && key.equals(other);
    }

    /** The data of a create's response context (MS-SMB2 sections 2.2.14.2.10 and 2.2.14.2.11). */
    Out context() {
        int flags = (breaking != null ? BREAK_IN_PROGRESS : 0) | (parentKey.equals(In.NO_GUID) ? 0 : Wish.HAS_PARENT);
        Out context = new Out()
                .guid(requireNonNull(key).key())
                .int32(state)
                .int32(flags)
                .int64(0);
        return version == 2 ? context.guid(parentKey).int16(epoch).int16(0) : context;
    }

    /** MS-SMB2 section 2.2.23.2. */
    ByteBuffer leaseBreak(int to) {
        return new Out()
                .int16(44)
                .int16(version == 2 ? epoch : 0)
                .int32(state == Caching.READ ? 0 : ACK_REQUIRED)
                .guid(requireNonNull(key).key())
                .int32(state)
                .int32(to)
                .zeros(12)
                .toBuffer();
    }

    /** MS-SMB2 section 2.2.23.1, which the response to an acknowledgment repeats. */
    static ByteBuffer oplockBreak(Open open, int to) {
        return new Out()
                .int16(24)
                .int8(Caching.levelOf(to))
                .zeros(5)
                .id(open.id())
                .toBuffer();
    }
}
