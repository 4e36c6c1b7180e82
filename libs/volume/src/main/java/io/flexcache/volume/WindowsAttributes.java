package io.flexcache.volume;

import java.time.Instant;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What Windows keeps of an inode, and POSIX does not.
 *
 * @param dosChanges the DOS attributes in which the inode differs from a new one; {@link Attributes#dos} gives them whole
 * @param control the control bits of its security descriptor, which a change of the list without them clears
 * @param doomed whether its name is to go at its last close; it takes no new opens, and no writes without one
 * @param changed a change time that a client has set, which stands until the next change
 * @param isStream whether it is a named stream of its parent, and so in no directory
 * @param streams its named streams, each of which is a file of its own
 */
public record WindowsAttributes(
        int dosChanges,
        int control,
        boolean doomed,
        @Nullable Instant changed,
        boolean isStream,
        Map<Bytes, InodeId> streams) {
    public static final WindowsAttributes NONE = new WindowsAttributes(0, 0, false, null, false, Map.of());

    public static final int MAX_STREAMS = 128;

    /** Nobody but root may open such a file for writing. A chmod that lets the owner write clears it. */
    public static final int READ_ONLY = 0x1;

    /** A new file has it, and each change to the data sets it again. */
    public static final int ARCHIVE = 0x20;

    /** The streams are kept in order of name. */
    public WindowsAttributes {
        streams = streams.isEmpty() ? Map.of() : Collections.unmodifiableMap(new TreeMap<>(streams));
    }

    /** The DOS attributes of a new inode. */
    public static int initialDos(FileType type) {
        return type == FileType.DIRECTORY ? 0 : ARCHIVE;
    }

    /** The name under which it has that stream, in whatever case. */
    public Optional<Bytes> streamName(Bytes name) {
        Bytes folded = CaseFolding.fold(name);
        return streams.keySet().stream()
                .filter(each -> CaseFolding.fold(each).equals(folded))
                .findFirst();
    }

    /** The name of that stream. */
    public Optional<Bytes> nameOf(InodeId stream) {
        return streams.entrySet().stream()
                .filter(each -> each.getValue().equals(stream))
                .map(Map.Entry::getKey)
                .findFirst();
    }

    public WindowsAttributes withDosChanges(int value) {
        return value == dosChanges ? this : new WindowsAttributes(value, control, doomed, changed, isStream, streams);
    }

    public WindowsAttributes withoutControl() {
        return control == 0 ? this : new WindowsAttributes(dosChanges, 0, doomed, changed, isStream, streams);
    }

    public WindowsAttributes withDoomed(boolean value) {
        return new WindowsAttributes(dosChanges, control, value, changed, isStream, streams);
    }

    public WindowsAttributes withChanged(@Nullable Instant value) {
        return Objects.equals(value, changed)
                ? this
                : new WindowsAttributes(dosChanges, control, doomed, value, isStream, streams);
    }

    public WindowsAttributes withStreams(Map<Bytes, InodeId> value) {
        return new WindowsAttributes(dosChanges, control, doomed, changed, isStream, value);
    }
}
