package io.flexcache.bucket.archive;

import io.flexcache.admin.api.AdminJson;
import io.flexcache.store.schema.StoreSchema.StoredObject;
import io.flexcache.store.table.Decoder;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * All that a backup consists of. A hold has only segments.
 *
 * @param files the data folder's small files, by name
 * @param rows pages of the index's rows
 * @param segments pages that name the objects with the log's segments
 */
public record Contents(Map<String, byte[]> files, List<Page> rows, List<Page> segments) {
    /** {@code hash} is of what it holds, so that the next backup can tell that it has the same. */
    public record Page(StoredObject object, String hash) {}

    public static Contents read(DataObjects objects, StoredObject object) {
        try {
            return AdminJson.MAPPER.readValue(objects.page(object), Contents.class);
        } catch (IOException e) {
            throw new UserError("The object %s cannot be read by this version.".formatted(object.name()), e);
        }
    }

    public StoredObject write(DataObjects objects, String writer) {
        return objects.putPage(writer, AdminJson.write(this).getBytes(StandardCharsets.UTF_8));
    }

    public Stream<Page> pages() {
        return Stream.concat(rows.stream(), segments.stream());
    }

    /** The segments' objects in rising order, read a page at a time. */
    public Iterator<StoredObject> segmentObjects(DataObjects objects) {
        return segments.stream()
                .flatMap(page -> Pages.read(objects, page).stream())
                .map(row -> new StoredObject(
                        new String(row.getKey(), StandardCharsets.UTF_8), new Decoder(row.getValue()).number()))
                .iterator();
    }
}
