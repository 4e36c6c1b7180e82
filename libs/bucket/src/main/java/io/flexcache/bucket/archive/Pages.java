package io.flexcache.bucket.archive;

import io.flexcache.store.schema.StoreSchema.StoredObject;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.zip.CRC32C;

/**
 * Packs sorted rows into objects. A page ends at a key that its own hash chooses, so a change leaves the other pages as they
 * were, and an earlier backup's are used again. One thread may call it.
 */
public final class Pages {
    private static final int LEAST_BYTES = 256 << 10;
    private static final int MOST_BYTES = 8 << 20;
    /** With rows of 60 bytes, a page has about 2 MiB. */
    private static final int KEYS_PER_END = 1 << 15;

    private final DataObjects objects;
    private final String writer;
    private final Map<String, StoredObject> earlier;
    private final LongConsumer uploaded;
    private final List<Contents.Page> pages = new ArrayList<>();
    private final CRC32C crc = new CRC32C();
    private Encoder page = new Encoder();
    private long bytes;

    /** {@code earlier} has pages that may be there already, by their hashes. */
    public Pages(DataObjects objects, String writer, Map<String, StoredObject> earlier, LongConsumer uploaded) {
        this.objects = objects;
        this.writer = writer;
        this.earlier = earlier;
        this.uploaded = uploaded;
    }

    public void add(byte[] key, byte[] value) {
        page.array(key).array(value);
        bytes += 2L + key.length + value.length;
        crc.reset();
        crc.update(key);
        if (bytes >= MOST_BYTES || (bytes >= LEAST_BYTES && crc.getValue() % KEYS_PER_END == 0)) {
            endPage();
        }
    }

    /** A row of a list of segments. */
    public void add(StoredObject segment) {
        add(
                segment.name().getBytes(StandardCharsets.UTF_8),
                new Encoder().number(segment.bytes()).toArray());
    }

    private void endPage() {
        byte[] content = page.toArray();
        String hash = Documents.hash(content, content.length);
        StoredObject object = earlier.get(hash);
        if (object == null || !objects.exists(object)) {
            object = objects.putPage(writer, content);
            uploaded.accept(object.bytes());
        }
        pages.add(new Contents.Page(object, hash));
        page = new Encoder();
        bytes = 0;
    }

    public List<Contents.Page> finish() {
        if (bytes > 0) {
            endPage();
        }
        return pages;
    }

    public static List<Map.Entry<byte[], byte[]>> read(DataObjects objects, Contents.Page page) {
        List<Map.Entry<byte[], byte[]>> rows = new ArrayList<>();
        for (var in = new Decoder(objects.page(page.object())); in.hasMore(); ) {
            rows.add(Map.entry(in.array(), in.array()));
        }
        return rows;
    }
}
