package io.flexcache.bucket.shipping;

import io.flexcache.bucket.archive.DataObjects;
import io.flexcache.bucket.s3.BucketError;
import io.flexcache.store.schema.StoreSchema.StoredObject;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** An object that is read a window at a time. What the bucket has lost of it reads as zeros, which fail their blocks' checks. */
final class Relayed implements DataObjects.Source {
    private static final int WINDOW_BYTES = 8 << 20;

    /** Each takes about a second to be sure of, so the rest of such an object is given up. */
    private static final int MAX_LOST_FRAMES = 16;

    private final DataObjects objects;
    private final StoredObject object;
    private final ByteBuffer window = ByteBuffer.allocate(WINDOW_BYTES);
    private int lostFrames;

    Relayed(DataObjects objects, StoredObject object) {
        this.objects = objects;
        this.object = object;
    }

    @Override
    public void read(long offset, ByteBuffer into) throws IOException {
        if (offset % WINDOW_BYTES == 0) {
            fill(offset, Math.min(object.bytes(), offset + WINDOW_BYTES));
        }
        into.put(window.array(), (int) (offset % WINDOW_BYTES), into.remaining());
    }

    private void fill(long start, long end) throws IOException {
        Arrays.fill(window.clear().array(), (byte) 0);
        while (start + window.position() < end && lostFrames < MAX_LOST_FRAMES) {
            try {
                objects.read(object, start + window.position(), end, (_, content) -> window.put(content));
            } catch (BucketError e) {
                if (e.kind() == BucketError.Kind.UNUSABLE) {
                    throw e;
                }
                lostFrames++;
                window.position(window.position() + DataObjects.FRAME_BYTES);
            }
        }
    }

    boolean isWhole() {
        return lostFrames == 0;
    }
}
