package io.flexcache.node.audit;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.volume.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One line of the audit log.
 *
 * @param time by the clock of the site where it was done
 * @param path empty for the root
 * @param to a rename's new path
 * @param details what was set, by field; the values are numbers or text
 */
public record AuditEvent(
        Instant time,
        Actor actor,
        String operation,
        long inode,
        List<Bytes> path,
        @Nullable List<Bytes> to,
        Map<String, Object> details) {
    /**
     * Who did it, and where.
     *
     * @param site a cache's name at its origin, or null where only its id is known
     * @param siteId 0 for the origin
     */
    public record Actor(int uid, @Nullable String site, long siteId) {}

    /** Outside ASCII everything is escaped, since some readers end a line at more than a line feed. */
    private static final ObjectWriter ASCII = AdminJson.MAPPER.writer().with(JsonWriteFeature.ESCAPE_NON_ASCII);

    /** One line of printable ASCII, without its end. */
    String toLine() {
        ObjectNode line =
                AdminJson.MAPPER.createObjectNode().put("time", time.toString()).put("op", operation);
        putPath(line, "path", path);
        if (to != null) {
            putPath(line, "to", to);
        }
        line.put("inode", inode).put("uid", Integer.toUnsignedLong(actor.uid)).put("siteId", actor.siteId);
        if (actor.site != null) {
            line.put("site", actor.site);
        }
        details.forEach(line::putPOJO);
        try {
            return ASCII.writeValueAsString(line).replace("\u007f", "\\u007F");
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A name need not be text. One that is not is given in Base64 as well, so that no two paths look the same. */
    private static void putPath(ObjectNode line, String field, List<Bytes> names) {
        var bytes = new ByteArrayOutputStream();
        for (Bytes name : names) {
            bytes.write('/');
            bytes.writeBytes(name.toArray());
        }
        String text = bytes.toString(StandardCharsets.UTF_8);
        line.put(field, names.isEmpty() ? "/" : text);
        if (!Arrays.equals(text.getBytes(StandardCharsets.UTF_8), bytes.toByteArray())) {
            line.put(field + "Base64", bytes.toByteArray());
        }
    }
}
