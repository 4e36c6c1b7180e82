package io.flexcache.smb.file.name;

import io.flexcache.smb.call.Status;
import io.flexcache.volume.CaseFolding;
import io.flexcache.volume.Volume;
import java.util.BitSet;
import java.util.Optional;

/** A pattern of names, in any case (MS-FSA section 2.1.4.4). Matching takes time in proportion to the two lengths' product. */
public final class Wildcard {
    private static final char DOS_STAR = '<';
    private static final char DOS_QUESTION_MARK = '>';
    private static final char DOS_DOT = '"';

    private final String pattern;

    public Wildcard(String text) {
        Status.OBJECT_NAME_INVALID.raiseIf(
                text.length() > Volume.MAX_NAME_BYTES || text.chars().anyMatch(c -> c < ' ' || c == '\\' || c == '/'));
        pattern = text.isEmpty() || text.equals("*.*") ? "*" : text;
    }

    /** The one name that it stands for, if it has no wildcards. */
    public Optional<String> literal() {
        return pattern.chars().anyMatch(c -> "*?<>\"".indexOf(c) >= 0) ? Optional.empty() : Optional.of(pattern);
    }

    public boolean matchesAll() {
        return pattern.equals("*");
    }

    public boolean matches(String name) {
        if (matchesAll()) {
            return true;
        }
        int lastDot = name.lastIndexOf('.');
        // Which beginnings of the name the pattern so far can stand for, by their length.
        var reached = new BitSet();
        reached.set(0);
        for (int p = 0; p < pattern.length() && !reached.isEmpty(); p++) {
            var next = new BitSet();
            for (int at = reached.nextSetBit(0); at >= 0; at = reached.nextSetBit(at + 1)) {
                advance(pattern.charAt(p), name, at, lastDot, next);
            }
            reached = next;
        }
        return reached.get(name.length());
    }

    private static void advance(char symbol, String name, int at, int lastDot, BitSet next) {
        boolean atEnd = at == name.length();
        switch (symbol) {
            case '*' -> next.set(at, name.length() + 1);
            case DOS_STAR -> next.set(at, (at <= lastDot ? lastDot : name.length()) + 1);
            case DOS_QUESTION_MARK -> next.set(atEnd || name.charAt(at) == '.' ? at : at + 1);
            case DOS_DOT -> {
                if (atEnd || name.charAt(at) == '.') {
                    next.set(atEnd ? at : at + 1);
                }
            }
            default -> {
                if (!atEnd && (symbol == '?' || CaseFolding.fold(symbol) == CaseFolding.fold(name.charAt(at)))) {
                    next.set(at + 1);
                }
            }
        }
    }
}
