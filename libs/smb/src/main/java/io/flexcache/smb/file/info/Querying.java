package io.flexcache.smb.file.info;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.field.Answers;
import io.flexcache.smb.file.field.Chain;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.inode.ExtendedAttributes;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.smb.security.Descriptors;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Volume;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Serves QUERY_INFO (MS-SMB2 section 3.3.5.20). Only the server's loop may call it. */
public final class Querying {
    static final int FILE = 1;
    static final int FILE_SYSTEM = 2;
    static final int SECURITY = 3;
    static final int QUOTA = 4;

    private static final int RESTART = 0x1;
    private static final int SINGLE = 0x2;
    private static final int FROM_INDEX = 0x4;

    private final Opens opens;
    private final OpenFiles files;
    private final Descriptors descriptors;
    private final FileQueries ofFiles;
    private final VolumeQueries ofVolume;

    /** How many extended attributes each open has been given. */
    private final Map<Open, Integer> given = new HashMap<>();

    public Querying(
            Opens opens, OpenFiles files, Descriptors descriptors, FileQueries ofFiles, VolumeQueries ofVolume) {
        this.opens = opens;
        this.files = files;
        this.descriptors = descriptors;
        this.ofFiles = ofFiles;
        this.ofVolume = ofVolume;
    }

    public CompletableFuture<Reply> serve(Request request, Errand errand) {
        ByteBuffer message = request.message();
        Open open = opens.named(request, 88);
        int code = In.uint8(message, 67);
        int mostBytes = In.length(message, 68);
        return switch (In.uint8(message, 66)) {
            case FILE ->
                code == FileClass.FULL_EA
                        ? extendedAttributes(errand, open, message, mostBytes)
                        : ofFiles.answer(errand, open, code, request.tree().dialect())
                                .thenApply(info -> info.toReply(mostBytes));
            case FILE_SYSTEM ->
                ofVolume.answer(errand, open, code, request.tree()).thenApply(info -> info.toReply(mostBytes));
            case SECURITY ->
                descriptor(errand, open, message.getInt(80))
                        .thenApply(descriptor -> descriptor.length > mostBytes
                                ? Answers.tooSmall(request.tree().dialect(), descriptor.length)
                                : Answers.withData(Status.SUCCESS, ByteBuffer.wrap(descriptor)));
            case QUOTA -> throw new Refusal(Status.NOT_SUPPORTED);
            default -> throw new Refusal(Status.INVALID_PARAMETER);
        };
    }

    private CompletableFuture<byte[]> descriptor(Errand errand, Open open, int parts) {
        if ((parts & (Descriptors.OWNER | Descriptors.GROUP | Descriptors.DACL)) != 0) {
            open.require(AccessMask.READ_CONTROL);
        }
        if ((parts & Descriptors.SACL) != 0) {
            open.require(AccessMask.SYSTEM_SECURITY);
        }
        return files.attributes(errand, open.base()).thenApply(inode -> descriptors.read(inode, parts));
    }

    /** MS-FSA section 2.1.5.12.12. */
    private CompletableFuture<Reply> extendedAttributes(Errand errand, Open open, ByteBuffer message, int mostBytes) {
        open.require(AccessMask.READ_EA);
        List<Bytes> names =
                ExtendedAttributes.decodeNames(In.part(message, In.uint16(message, 72), message.getInt(76)));
        int flags = message.getInt(84);
        int index = message.getInt(80);
        return files.attributes(errand, open.base()).thenApply(inode -> {
            List<ExtendedAttributes.Pair> all = names.isEmpty()
                    ? ExtendedAttributes.of(inode)
                    : names.stream()
                            .map(name -> ExtendedAttributes.named(inode, name))
                            .toList();
            Status.NO_EAS_ON_FILE.raiseIf(all.isEmpty());
            boolean indexed = names.isEmpty() && (flags & FROM_INDEX) != 0;
            Status.NONEXISTENT_EA_ENTRY.raiseIf(indexed && (index < 1 || index > all.size()));
            int first =
                    indexed ? index - 1 : !names.isEmpty() || (flags & RESTART) != 0 ? 0 : given.getOrDefault(open, 0);
            Status.NO_MORE_EAS.raiseIf(first >= all.size());
            int end = (flags & SINGLE) != 0 ? first + 1 : all.size();
            var list = new Chain(4, Math.min(mostBytes, Volume.MAX_TRANSFER_BYTES));
            int next = first;
            while (next < end && list.add(all.get(next).encode())) {
                next++;
            }
            Status.BUFFER_TOO_SMALL.raiseIf(list.isEmpty());
            if (names.isEmpty() && !open.isClosed()) {
                given.put(open, next);
            }
            return Answers.withData(
                    next < end ? Status.BUFFER_OVERFLOW : Status.SUCCESS,
                    list.out().toBuffer());
        });
    }

    public void closed(Open open) {
        given.remove(open);
    }
}
