package io.flexcache.smb.file.info;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.close.Deletion;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.file.rename.Linking;
import io.flexcache.smb.file.rename.Renaming;
import io.flexcache.volume.loop.Futures;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;

/** Serves SET_INFO (MS-SMB2 section 3.3.5.21). Only the server's loop may call it. */
public final class Setting {
    private static final int DELETE = 0x1;
    private static final int ON_CLOSE = 0x8;
    private static final int EVEN_IF_READ_ONLY = 0x10;

    /** Write-through, sequential and the two synchronous modes. */
    private static final int SETTABLE_MODES = 0x36;

    private final Opens opens;
    private final Metadata metadata;
    private final Deletion deletion;
    private final Renaming renaming;
    private final Linking linking;

    public Setting(Opens opens, Metadata metadata, Deletion deletion, Renaming renaming, Linking linking) {
        this.opens = opens;
        this.metadata = metadata;
        this.deletion = deletion;
        this.renaming = renaming;
        this.linking = linking;
    }

    public CompletableFuture<Reply> serve(Request request, Errand errand) {
        ByteBuffer message = request.message();
        ByteBuffer info = In.part(message, In.uint16(message, 72), message.getInt(68));
        Open open = opens.named(request, 80);
        int code = In.uint8(message, 67);
        CompletableFuture<Void> done = switch (In.uint8(message, 66)) {
            case Querying.FILE -> set(errand, open, code, info);
            case Querying.FILE_SYSTEM ->
                throw new Refusal(
                        code == VolumeQueries.CONTROL || code == VolumeQueries.OBJECT_ID
                                ? Status.ACCESS_DENIED
                                : Status.INVALID_INFO_CLASS);
            case Querying.SECURITY -> metadata.setDescriptor(errand, open, message.getInt(76), info);
            case Querying.QUOTA -> throw new Refusal(Status.NOT_SUPPORTED);
            default -> throw new Refusal(Status.INVALID_PARAMETER);
        };
        return done.thenApply(_ -> new Out().int16(2).toReply());
    }

    private CompletableFuture<Void> set(Errand errand, Open open, int code, ByteBuffer info) {
        return switch (code) {
            case FileClass.BASIC -> metadata.setBasic(errand, open, sized(info, 36));
            case FileClass.END_OF_FILE ->
                metadata.setSize(errand, open, sized(info, 8).getLong(0));
            case FileClass.ALLOCATION ->
                metadata.setAllocation(errand, open, sized(info, 8).getLong(0));
            case FileClass.VALID_DATA_LENGTH ->
                metadata.setValidLength(errand, open, sized(info, 8).getLong(0));
            case FileClass.FULL_EA -> metadata.setExtendedAttributes(errand, open, info);
            case FileClass.DISPOSITION ->
                deletion.dispose(errand, open, sized(info, 1).get(0) != 0, false);
            case FileClass.DISPOSITION_EX ->
                dispose(errand, open, sized(info, 4).getInt(0));
            case FileClass.RENAME -> renaming.rename(errand, open, newName(info), info.get(0) != 0);
            case FileClass.LINK -> linking.link(errand, open, newName(info), info.get(0) != 0);
            case FileClass.POSITION -> {
                Status.INVALID_PARAMETER.raiseIf(sized(info, 8).getLong(0) < 0);
                open.position(info.getLong(0));
                yield Futures.done();
            }
            case FileClass.MODE -> {
                Status.INVALID_PARAMETER.raiseIf((sized(info, 4).getInt(0) & ~SETTABLE_MODES) != 0);
                open.modes((open.modes() & ~SETTABLE_MODES) | info.getInt(0));
                yield Futures.done();
            }
            case FileClass.PIPE -> throw new Refusal(Status.INVALID_PARAMETER);
            case FileClass.SHORT_NAME -> throw new Refusal(Status.SHORT_NAMES_NOT_ENABLED_ON_VOLUME);
            default -> throw FileClass.unserved(code);
        };
    }

    /** The name stays until the last close even where POSIX's way is asked for. */
    private CompletableFuture<Void> dispose(Errand errand, Open open, int flags) {
        if ((flags & (ON_CLOSE | DELETE)) == ON_CLOSE) {
            open.modes(open.modes() & ~Open.DELETE_ON_CLOSE);
        }
        return deletion.dispose(errand, open, (flags & DELETE) != 0, (flags & EVEN_IF_READ_ONLY) != 0);
    }

    /** MS-FSCC section 2.4.42.2. The name is from the share's root, or else that of a stream. */
    private static String newName(ByteBuffer info) {
        Status.INVALID_PARAMETER.raiseIf(sized(info, 20).getLong(8) != 0 || info.getInt(16) == 0);
        String name = In.text(info, 20, info.getInt(16));
        return name.startsWith("\\") ? name.substring(1) : name;
    }

    private static ByteBuffer sized(ByteBuffer info, int leastBytes) {
        Status.INFO_LENGTH_MISMATCH.raiseIf(info.limit() < leastBytes);
        return info;
    }
}
