package io.flexcache.smb.file.name;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Volume;
import java.util.ArrayList;
import java.util.List;

/**
 * A path as a client gave it, in the volume's names (MS-FSCC section 2.1.5).
 *
 * @param stream empty for the file itself
 */
public record PathName(List<Bytes> names, Bytes stream, Kind kind) {
    public static final int MAX_DEPTH = 1024;

    /** What the path's ending says that it leads to. */
    public enum Kind {
        ANY,
        DATA,
        DIRECTORY
    }

    public static PathName parse(String text) {
        int colon = text.indexOf(':');
        if (colon < 0) {
            boolean slashed = text.endsWith("\\");
            return new PathName(
                    names(slashed ? text.substring(0, text.length() - 1) : text),
                    Bytes.EMPTY,
                    slashed ? Kind.DIRECTORY : Kind.ANY);
        }
        List<Bytes> names = names(text.substring(0, colon));
        String[] parts = text.substring(colon + 1).split(":", -1);
        Status.OBJECT_NAME_INVALID.raiseIf(parts.length > 2 || parts[parts.length - 1].isEmpty());
        String type = parts.length == 2 ? parts[1] : "$DATA";
        if (type.equalsIgnoreCase("$INDEX_ALLOCATION") && (parts[0].isEmpty() || parts[0].equalsIgnoreCase("$I30"))) {
            return new PathName(names, Bytes.EMPTY, Kind.DIRECTORY);
        }
        Bytes stream = Bytes.of(parts[0]);
        Status.OBJECT_NAME_INVALID.raiseIf(!type.equalsIgnoreCase("$DATA")
                || stream.length() > Volume.MAX_NAME_BYTES
                || parts[0].chars().anyMatch(c -> c == 0 || c == '/' || c == '\\')
                || !Spelling.ofStream(stream).equals(parts[0]));
        return new PathName(names, stream, Kind.DATA);
    }

    private static List<Bytes> names(String text) {
        List<Bytes> names = new ArrayList<>();
        for (String part : text.isEmpty() ? new String[0] : text.split("[\\\\/]", -1)) {
            if (part.equals("..")) {
                Status.OBJECT_PATH_SYNTAX_BAD.raiseIf(names.isEmpty());
                names.removeLast();
            } else if (!part.equals(".")) {
                names.add(Spelling.toVolume(part).orElseThrow(() -> new Refusal(Status.OBJECT_NAME_INVALID)));
            }
        }
        Status.NAME_TOO_LONG.raiseIf(names.size() > MAX_DEPTH);
        return List.copyOf(names);
    }

    public boolean hasStream() {
        return stream.length() > 0;
    }
}
