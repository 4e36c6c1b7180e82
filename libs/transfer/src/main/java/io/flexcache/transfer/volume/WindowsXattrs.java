package io.flexcache.transfer.volume;

import io.flexcache.admin.transfer.Metadata;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.NewWindowsAttributes;
import io.flexcache.volume.Volume;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * What only Windows keeps, in a form that any folder can hold. An inode's attributes are one extended attribute. A stream is
 * a file beside its base, or in it if that is a folder, with another that says whose it is.
 */
final class WindowsXattrs {
    private static final Bytes ATTRIBUTES = Bytes.of("flexcache.windows");
    private static final Bytes STREAM = Bytes.of("flexcache.stream");
    private static final Pattern ATTRIBUTES_TEXT = Pattern.compile("([0-9a-f]{1,8}) ([0-9a-f]{1,8}) (\\S+)");

    /** A base that is empty is the folder that the stream's file is in. */
    record StreamOf(Bytes base, Bytes name) {
        /** The inode's number makes a name where the usual one is too long, is a file's, or could be another stream's. */
        Bytes fileName(InodeId inode, Predicate<Bytes> isTaken) {
            Bytes spelt = Bytes.of(
                    join(join(base.toArray(), ':', name.toArray()), ':', "$DATA".getBytes(StandardCharsets.US_ASCII)));
            if (spelt.length() <= Volume.MAX_NAME_BYTES && !name.toString().contains(":") && !isTaken.test(spelt)) {
                return spelt;
            }
            return IntStream.iterate(1, attempt -> attempt + 1)
                    .mapToObj(attempt -> Bytes.of(inode.value() + "-" + attempt + ":$DATA"))
                    .filter(isTaken.negate())
                    .findFirst()
                    .orElseThrow();
        }

        Metadata.Xattr xattr() {
            return new Metadata.Xattr(STREAM.toArray(), join(base.toArray(), '/', name.toArray()));
        }
    }

    private WindowsXattrs() {}

    private static byte[] join(byte[] first, char between, byte[] second) {
        return ByteBuffer.allocate(first.length + 1 + second.length)
                .put(first)
                .put((byte) between)
                .put(second)
                .array();
    }

    /** The DOS attributes, the descriptor's control bits and the birth time, if either of the first two says anything. */
    static Optional<Metadata.Xattr> of(Attributes inode) {
        return inode.windows().dosChanges() == 0 && inode.windows().control() == 0
                ? Optional.empty()
                : Optional.of(new Metadata.Xattr(
                        ATTRIBUTES.toArray(),
                        Bytes.of("%x %x %s"
                                        .formatted(inode.dos(), inode.windows().control(), inode.created()))
                                .toArray()));
    }

    static boolean isAttributes(Metadata.Xattr xattr) {
        return parse(xattr).isPresent();
    }

    static NewWindowsAttributes attributes(Metadata metadata) {
        return metadata.xattrs().stream()
                .flatMap(xattr -> parse(xattr).stream())
                .findFirst()
                .orElse(NewWindowsAttributes.NONE);
    }

    private static Optional<NewWindowsAttributes> parse(Metadata.Xattr xattr) {
        Matcher text = ATTRIBUTES_TEXT.matcher(
                Bytes.of(xattr.name()).equals(ATTRIBUTES)
                        ? Bytes.of(xattr.value()).toString()
                        : "");
        try {
            return text.matches()
                    ? Optional.of(new NewWindowsAttributes(
                            Instant.parse(text.group(3)),
                            null,
                            Integer.parseUnsignedInt(text.group(1), 16),
                            Integer.parseUnsignedInt(text.group(2), 16),
                            null))
                    : Optional.empty();
        } catch (DateTimeParseException _) {
            return Optional.empty();
        }
    }

    static Optional<StreamOf> streamOf(Metadata metadata) {
        return metadata.xattrs().stream()
                .filter(xattr -> metadata.type() == FileType.FILE
                        && Bytes.of(xattr.name()).equals(STREAM))
                .map(xattr -> new String(xattr.value(), StandardCharsets.ISO_8859_1).split("/", -1))
                .filter(parts -> parts.length == 2)
                .map(parts -> new StreamOf(
                        Bytes.of(parts[0].getBytes(StandardCharsets.ISO_8859_1)),
                        Bytes.of(parts[1].getBytes(StandardCharsets.ISO_8859_1))))
                .findFirst();
    }
}
