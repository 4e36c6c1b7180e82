package io.flexcache.smb.file.listing;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.inode.ExtendedAttributes;
import io.flexcache.smb.file.inode.View;
import io.flexcache.smb.file.name.ShortNames;
import java.util.stream.Stream;

/** The information classes of a listing's entries (MS-FSCC section 2.4). */
enum Layout {
    DIRECTORY(1),
    FULL(2),
    BOTH(3),
    NAMES(12),
    ID_BOTH(37),
    ID_FULL(38),
    ID_EXTENDED(60),
    ID_64_EXTENDED(78),
    ID_64_EXTENDED_BOTH(79),
    ID_ALL_EXTENDED(80),
    ID_ALL_EXTENDED_BOTH(81);

    private static final int SHORT_NAME_CHARS = 12;

    private final int code;

    Layout(int code) {
        this.code = code;
    }

    static Layout of(int code) {
        return Stream.of(values())
                .filter(layout -> layout.code == code)
                .findAny()
                .orElseThrow(() -> new Refusal(Status.INVALID_INFO_CLASS));
    }

    /** No entry is shorter. */
    int leastBytes() {
        return this == NAMES ? 16 : 72;
    }

    /** An entry, without the distance to the next. */
    Out encode(String name, View view) {
        Out entry = new Out().int32(0);
        if (this == NAMES) {
            return entry.countedText(name);
        }
        entry.add(view.times())
                .int64(view.size())
                .int64(view.allocatedBytes())
                .int32(view.attributes())
                .int32(2 * name.length());
        int eaSize = ExtendedAttributes.sizeOf(view.base());
        int tag = view.reparseTag();
        int eaSizeOrTag = tag != 0 ? tag : eaSize;
        long id = view.fileId();
        Out whole = switch (this) {
            case DIRECTORY, NAMES -> entry;
            case FULL -> entry.int32(eaSizeOrTag);
            case BOTH -> entry.int32(eaSizeOrTag).add(shortName(name));
            case ID_BOTH ->
                entry.int32(eaSizeOrTag).add(shortName(name)).int16(0).int64(id);
            case ID_FULL -> entry.int32(eaSizeOrTag).int32(0).int64(id);
            case ID_EXTENDED -> entry.int32(eaSize).int32(tag).int64(id).int64(0);
            case ID_64_EXTENDED -> entry.int32(eaSize).int32(tag).int64(id);
            case ID_64_EXTENDED_BOTH -> entry.int32(eaSize).int32(tag).int64(id).add(shortName(name));
            case ID_ALL_EXTENDED ->
                entry.int32(eaSize).int32(tag).int64(id).int64(id).int64(0);
            case ID_ALL_EXTENDED_BOTH ->
                entry.int32(eaSize).int32(tag).int64(id).int64(id).int64(0).add(shortName(name));
        };
        return whole.text(name);
    }

    private static Out shortName(String name) {
        String text = ShortNames.of(name).orElse("");
        return new Out().int16(2 * text.length()).text(text).zeros(2 * (SHORT_NAME_CHARS - text.length()));
    }
}
