package io.flexcache.smb.file.inode;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.CaseFolding;
import io.flexcache.volume.Mutation;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** The volume's extended attributes as Windows' (MS-FSCC section 2.4.15), whose names have no case and whose values are never empty. */
public final class ExtendedAttributes {
    private static final int MAX_VALUE_BYTES = 0xFFFF;

    /** Each costs a stable change. */
    private static final int MAX_IN_ONE_REQUEST = 1024;

    private static final int NEEDED = 0x80;

    /** One with an empty value is absent. */
    public record Pair(Bytes name, Bytes value) {
        public Out encode() {
            return new Out()
                    .int8(0)
                    .int8(name.length())
                    .int16(value.length())
                    .bytes(name.toArray())
                    .int8(0)
                    .bytes(value.toArray());
        }
    }

    private ExtendedAttributes() {}

    /** In order of name. */
    public static List<Pair> of(Attributes inode) {
        return inode.xattrs().entrySet().stream()
                .filter(each -> each.getValue().length() > 0 && each.getValue().length() <= MAX_VALUE_BYTES)
                .map(each -> new Pair(each.getKey(), each.getValue()))
                .sorted(Comparator.comparing(Pair::name))
                .toList();
    }

    /** How long the list of them all is. */
    public static int sizeOf(Attributes inode) {
        return inode.xattrs().isEmpty()
                ? 0
                : of(inode).stream()
                        .mapToInt(
                                pair -> (9 + pair.name().length() + pair.value().length() + 3) & -4)
                        .sum();
    }

    /** The name under which the inode has it, or else the name as given. */
    private static Bytes storedName(Attributes inode, Bytes name) {
        Bytes folded = CaseFolding.fold(name);
        return inode.xattrs().containsKey(name)
                ? name
                : inode.xattrs().keySet().stream()
                        .filter(each -> CaseFolding.fold(each).equals(folded))
                        .sorted()
                        .findFirst()
                        .orElse(name);
    }

    /** With an empty value if the inode does not have it. */
    public static Pair named(Attributes inode, Bytes name) {
        Bytes stored = storedName(inode, name);
        return new Pair(stored, inode.xattrs().getOrDefault(stored, Bytes.EMPTY));
    }

    public static List<Pair> decode(ByteBuffer list) {
        List<Pair> pairs = new ArrayList<>();
        for (ByteBuffer entry : entries(list, 8)) {
            int nameBytes = In.uint8(entry, 5);
            int valueBytes = In.uint16(entry, 6);
            Status.EA_LIST_INCONSISTENT.raiseIf(9 + nameBytes + valueBytes > entry.limit());
            Status.INVALID_EA_NAME.raiseIf((In.uint8(entry, 4) & ~NEEDED) != 0);
            pairs.add(new Pair(name(entry, 8, nameBytes), Bytes.of(In.bytes(entry, 9 + nameBytes, valueBytes))));
        }
        return pairs;
    }

    /** The names that a query asks for (MS-FSCC section 2.4.15.1). */
    public static List<Bytes> decodeNames(ByteBuffer list) {
        List<Bytes> names = new ArrayList<>();
        for (ByteBuffer entry : entries(list, 5)) {
            Status.EA_LIST_INCONSISTENT.raiseIf(5 + In.uint8(entry, 4) > entry.limit());
            names.add(name(entry, 5, In.uint8(entry, 4)));
        }
        return names;
    }

    private static Bytes name(ByteBuffer entry, int index, int length) {
        byte[] name = In.bytes(entry, index, length);
        Status.INVALID_EA_NAME.raiseIf(
                length == 0 || IntStream.range(0, length).anyMatch(i -> name[i] >= 0 && name[i] < ' '));
        return Bytes.of(name);
    }

    private static List<ByteBuffer> entries(ByteBuffer list, int leastBytes) {
        List<ByteBuffer> entries = new ArrayList<>();
        for (ByteBuffer rest = list; rest.limit() > 0; ) {
            Status.EA_LIST_INCONSISTENT.raiseIf(rest.limit() < leastBytes);
            Status.EA_TOO_LARGE.raiseIf(entries.size() == MAX_IN_ONE_REQUEST);
            int length = rest.getInt(0) == 0 ? rest.limit() : rest.getInt(0);
            Status.EA_LIST_INCONSISTENT.raiseIf(length < leastBytes || length > rest.limit());
            entries.add(In.part(rest, 0, length));
            rest = In.rest(rest, length);
        }
        return entries;
    }

    /** The changes that give the inode those attributes. */
    public static List<Mutation> changes(Attributes inode, List<Pair> pairs) {
        Map<Bytes, Pair> last = new LinkedHashMap<>();
        pairs.forEach(pair -> last.put(CaseFolding.fold(pair.name()), pair));
        List<Mutation> changes = new ArrayList<>();
        for (Pair pair : last.values()) {
            Bytes name = storedName(inode, pair.name());
            Bytes value = pair.value().length() == 0 ? null : pair.value();
            if (!Objects.equals(value, inode.xattrs().get(name))) {
                changes.add(new Mutation.SetXattr(inode.id(), name, value, Mutation.IfExists.USE));
            }
        }
        return changes;
    }
}
