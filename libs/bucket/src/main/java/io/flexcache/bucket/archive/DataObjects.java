package io.flexcache.bucket.archive;

import com.github.luben.zstd.Zstd;
import io.flexcache.bucket.s3.Bucket;
import io.flexcache.bucket.s3.BucketError;
import io.flexcache.store.crypto.Key;
import io.flexcache.store.schema.StoreSchema.StoredObject;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The objects with a volume's data and rows. Each is written once, under a name that is never used again, so deleting one
 * late harms no other. Any thread may call it.
 */
public record DataObjects(Bucket bucket, Optional<Key> key) {
    /** A read starts at a multiple of this. */
    public static final int FRAME_BYTES = Frames.BYTES;
    /** What {@link Key#derive} is given by a folder's secret. */
    public static final String KEY_PURPOSE = "bucket";

    static final String FOLDER = "data/";
    private static final int PART_BYTES = 8 << 20;
    private static final int MAX_UPLOADS = 4;
    private static final int MAX_PAGE_BYTES = 1 << 30;
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final Pattern OF_A_SEGMENT = Pattern.compile("[^/]+/([0-9]{12})-[0-9a-f]+");

    /** What an object is made from. */
    public interface Source {
        void read(long offset, ByteBuffer into) throws IOException;
    }

    /** Takes an object's content in order. The buffer is used again. */
    public interface Sink {
        void write(long offset, ByteBuffer content) throws IOException;
    }

    public static String randomName() {
        return HexFormat.of().toHexDigits(RANDOM.nextLong());
    }

    public static String nameOf(String writer, long segment) {
        return String.format(Locale.ROOT, "%s/%012d-%s", writer, segment, randomName());
    }

    /** Nothing for a page. */
    public static Optional<Long> segmentIn(String name) {
        Matcher parts = OF_A_SEGMENT.matcher(name);
        return parts.matches() ? Optional.of(Long.valueOf(parts.group(1))) : Optional.empty();
    }

    public static String writerOf(String name) {
        return name.substring(0, Math.max(0, name.indexOf('/')));
    }

    /** It holds one part in memory. */
    public StoredObject put(String name, long bytes, Source source) throws IOException {
        var frames = new Frames(name, key);
        var part = new byte[(int) frames.stored(Math.min(bytes, PART_BYTES))];
        if (bytes <= PART_BYTES) {
            bucket.put(FOLDER + name, part, fill(frames, source, 0, bytes, part));
        } else {
            putInParts(FOLDER + name, frames, source, bytes, part);
        }
        return new StoredObject(name, bytes);
    }

    /** An upload that the service does not know, since its id was garbled or somebody ended it, begins again. */
    private void putInParts(String key, Frames frames, Source source, long bytes, byte[] part) throws IOException {
        for (int attempt = 1; ; attempt++) {
            try (Bucket.Upload upload = bucket.upload(key)) {
                for (long at = 0; at < bytes; at += PART_BYTES) {
                    upload.add(part, fill(frames, source, at, Math.min(bytes, at + PART_BYTES), part));
                }
                upload.complete();
                return;
            } catch (BucketError e) {
                if (e.kind() != BucketError.Kind.MISSING || attempt == MAX_UPLOADS) {
                    throw e;
                }
            }
        }
    }

    private static int fill(Frames frames, Source source, long start, long end, byte[] part) throws IOException {
        for (long at = start; at < end; at += FRAME_BYTES) {
            int place = (int) frames.stored(at - start);
            int length = (int) Math.min(FRAME_BYTES, end - at);
            source.read(at, ByteBuffer.wrap(part).slice(place, length));
            frames.seal(at, part, place, length);
        }
        return (int) frames.stored(end - start);
    }

    /** Reads the frames from {@code start} up to {@code end}. An {@link IOException} is the sink's. */
    public void read(StoredObject object, long start, long end, Sink sink) throws IOException {
        var body = new FramedBody(new Frames(object.name(), key), start, end, sink);
        bucket.read(FOLDER + object.name(), body.frames.stored(end), body);
        if (body.sinkFailure != null) {
            throw body.sinkFailure;
        }
    }

    private static final class FramedBody implements Bucket.Body {
        final Frames frames;
        private final long end;
        private final Sink sink;
        private final byte[] frame;
        private long at;

        @Nullable
        IOException sinkFailure;

        FramedBody(Frames frames, long start, long end, Sink sink) {
            this.frames = frames;
            this.end = end;
            this.sink = sink;
            at = start;
            frame = new byte[(int) frames.stored(FRAME_BYTES)];
        }

        @Override
        public long position() {
            return frames.stored(at);
        }

        @Override
        public void read(InputStream in) throws IOException {
            while (at < end && sinkFailure == null) {
                int length = (int) Math.min(FRAME_BYTES, end - at);
                int stored = (int) frames.stored(length);
                if (in.readNBytes(frame, 0, stored) < stored) {
                    throw new EOFException("its answer broke off");
                }
                if (!frames.open(at, frame, length)) {
                    throw new Bucket.WrongBody();
                }
                try {
                    sink.write(at, ByteBuffer.wrap(frame, 0, length));
                } catch (IOException e) {
                    sinkFailure = e;
                }
                at += length;
            }
        }
    }

    /** Reads all of it, and throws a {@link BucketError} unless it is whole. */
    public void verify(StoredObject object) {
        copy(object, null);
    }

    /** It throws only if the bucket cannot be used. */
    public boolean isWhole(StoredObject object) {
        try {
            verify(object);
            return true;
        } catch (BucketError e) {
            if (e.kind() == BucketError.Kind.UNUSABLE) {
                throw e;
            }
            return false;
        }
    }

    private void copy(StoredObject object, byte @Nullable [] into) {
        try {
            read(object, 0, object.bytes(), (offset, content) -> {
                if (into != null) {
                    content.get(into, (int) offset, content.remaining());
                }
            });
        } catch (IOException e) {
            throw new IllegalStateException("Only a sink throws", e);
        }
    }

    /** Stores something that fits in memory, compressed. */
    StoredObject putPage(String writer, byte[] content) {
        byte[] packed = Zstd.compress(content, 3);
        try {
            return put(
                    writer + "/page-" + randomName(),
                    packed.length,
                    (offset, into) -> into.put(packed, (int) offset, into.remaining()));
        } catch (IOException e) {
            throw new IllegalStateException("Only a source throws", e);
        }
    }

    byte[] page(StoredObject object) {
        var packed = new byte[(int) Math.min(object.bytes(), MAX_PAGE_BYTES)];
        copy(object, packed);
        return Zstd.decompress(packed, (int) Math.min(Zstd.getFrameContentSize(packed), MAX_PAGE_BYTES));
    }

    public boolean exists(StoredObject object) {
        return bucket.size(FOLDER + object.name()).isPresent();
    }

    /** Hands over every object's name, some at a time. */
    public void list(Consumer<List<String>> names) {
        bucket.list(
                FOLDER,
                page -> names.accept(page.stream()
                        .map(listed -> listed.key().substring(FOLDER.length()))
                        .toList()));
    }
}
