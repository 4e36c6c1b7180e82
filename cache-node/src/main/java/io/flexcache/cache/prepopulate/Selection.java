package io.flexcache.cache.prepopulate;

import io.flexcache.admin.api.PrepopulateRequest;
import io.flexcache.admin.text.Typed;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;

/** Which paths a request covers. */
final class Selection {
    private final boolean recursive;
    private final Set<List<Bytes>> excludedPaths = new HashSet<>();
    private final List<List<String>> excludedNames = new ArrayList<>();
    private final List<List<Bytes>> named;

    Selection(PrepopulateRequest request) {
        recursive = !Objects.equals(request.recursive(), false);
        named = request.paths().stream().map(Typed::names).distinct().toList();
        for (String exclusion : request.exclude()) {
            if (exclusion.startsWith("/")) {
                excludedPaths.add(Typed.names(exclusion));
            } else {
                excludedNames.add(List.of(raw(Bytes.of(exclusion)).split("\\*", -1)));
            }
        }
    }

    /** One character for each byte, since a name need not be text. */
    private static String raw(Bytes name) {
        return new String(name.toArray(), StandardCharsets.ISO_8859_1);
    }

    /** The paths that must exist. */
    List<List<Bytes>> named() {
        return named;
    }

    /** Whether a walk starts at this named path. No walk enters another's start, so nothing counts twice. */
    boolean startsAt(List<Bytes> path) {
        return IntStream.rangeClosed(0, path.size())
                .noneMatch(length -> excludedPaths.contains(path.subList(0, length)));
    }

    /** Whether a walk that has listed the path's folder goes on to it. */
    boolean enters(List<Bytes> path, FileType type) {
        return (type == FileType.FILE || (type == FileType.DIRECTORY && recursive))
                && !named.contains(path)
                && !excludedPaths.contains(path)
                && excludedNames.stream().noneMatch(pattern -> matches(pattern, raw(path.getLast())));
    }

    /** The pattern is the pieces between its stars. A regular expression could take exponential time, on the loop. */
    private static boolean matches(List<String> pieces, String name) {
        if (pieces.size() == 1) {
            return name.equals(pieces.getFirst());
        }
        int at = pieces.getFirst().length();
        for (String piece : pieces.subList(1, pieces.size() - 1)) {
            int found = name.indexOf(piece, at);
            if (found < 0) {
                return false;
            }
            at = found + piece.length();
        }
        return name.startsWith(pieces.getFirst())
                && name.endsWith(pieces.getLast())
                && at <= name.length() - pieces.getLast().length();
    }
}
