package io.flexcache.smb.file.control;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.FileId;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.durable.Durables;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.inode.ReparsePoints;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.volume.Volume;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** Serves IOCTL (MS-SMB2 section 3.3.5.15), with the codes of MS-FSCC section 2.3. Only the server's loop may call it. */
public final class Controls {
    private static final int GET_COMPRESSION = 0x9003C;
    private static final int SET_COMPRESSION = 0x9C040;
    private static final int SET_OBJECT_ID = 0x90098;
    private static final int GET_OBJECT_ID = 0x9009C;
    private static final int DELETE_OBJECT_ID = 0x900A0;
    private static final int CREATE_OR_GET_OBJECT_ID = 0x900C0;
    private static final int SET_REPARSE_POINT = 0x900A4;
    private static final int GET_REPARSE_POINT = 0x900A8;
    private static final int DELETE_REPARSE_POINT = 0x900AC;
    private static final int SET_SPARSE = 0x900C4;
    private static final int QUERY_ALLOCATED_RANGES = 0x940CF;
    private static final int SET_ZERO_DATA = 0x980C8;
    private static final int FILE_LEVEL_TRIM = 0x98208;
    private static final int DUPLICATE_EXTENTS = 0x98344;
    private static final int DUPLICATE_EXTENTS_EX = 0x983E8;
    private static final int REQUEST_RESUME_KEY = 0x140078;
    private static final int REQUEST_RESILIENCY = 0x1401D4;
    private static final int ENUMERATE_SNAPSHOTS = 0x144064;
    private static final int COPYCHUNK = 0x1440F2;
    private static final int COPYCHUNK_WRITE = 0x1480F2;

    private static final int IS_FSCTL = 0x1;
    private static final int OUTPUT_OFFSET = Request.HEADER_BYTES + 48;
    private static final DateTimeFormatter TOKEN = DateTimeFormatter.ofPattern(
                    "'@GMT-'yyyy.MM.dd-HH.mm.ss", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private final Volume volume;
    private final Opens opens;
    private final Durables durables;
    private final Copying copying;
    private final Sparse sparse;
    private final Reparsing reparsing;

    public Controls(
            Volume volume, Opens opens, Durables durables, Copying copying, Sparse sparse, Reparsing reparsing) {
        this.volume = volume;
        this.opens = opens;
        this.durables = durables;
        this.copying = copying;
        this.sparse = sparse;
        this.reparsing = reparsing;
    }

    public CompletableFuture<Reply> serve(Request request, Errand errand) {
        ByteBuffer message = request.message();
        Status.NOT_SUPPORTED.raiseIf(message.getInt(112) != IS_FSCTL);
        int code = message.getInt(68);
        Open open = opens.named(request, 72);
        FileId id = open.id();
        var control = new Control(
                errand,
                request.tree(),
                open,
                In.part(message, message.getInt(88), message.getInt(92)),
                In.length(message, 108));
        return run(code, control).thenApply(output -> {
            ByteBuffer data = output.data().first(control.mostBytes());
            Out head = new Out()
                    .int16(49)
                    .int16(0)
                    .int32(code)
                    .id(id)
                    .int32(OUTPUT_OFFSET)
                    .int32(0)
                    .int32(OUTPUT_OFFSET)
                    .int32(data.remaining())
                    .int64(0);
            return new Reply(output.status(), List.of(head.toBuffer(), data));
        });
    }

    private CompletableFuture<Control.Output> run(int code, Control control) {
        return switch (code) {
            case REQUEST_RESUME_KEY -> completedFuture(copying.resumeKey(control));
            case COPYCHUNK, COPYCHUNK_WRITE -> copying.copyChunks(control, code == COPYCHUNK);
            case DUPLICATE_EXTENTS -> copying.cloneRange(control, 0);
            case DUPLICATE_EXTENTS_EX -> copying.cloneRange(control, 8);
            case SET_SPARSE -> sparse.set(control);
            case SET_ZERO_DATA -> sparse.zero(control);
            case FILE_LEVEL_TRIM -> sparse.trim(control);
            case QUERY_ALLOCATED_RANGES -> sparse.allocatedRanges(control);
            case GET_REPARSE_POINT -> reparsing.get(control);
            case SET_REPARSE_POINT -> reparsing.set(control);
            // Without its point a link would be nothing; it can only be deleted.
            case DELETE_REPARSE_POINT ->
                throw new Refusal(
                        ReparsePoints.tagOf(control.open().target().type()) == 0
                                ? Status.NOT_A_REPARSE_POINT
                                : Status.ACCESS_DENIED);
            case ENUMERATE_SNAPSHOTS -> snapshots(control);
            case GET_OBJECT_ID, CREATE_OR_GET_OBJECT_ID -> completedFuture(objectId(control));
            case SET_OBJECT_ID, DELETE_OBJECT_ID -> throw new Refusal(Status.ACCESS_DENIED);
            case GET_COMPRESSION -> completedFuture(control.whole(new Out().int16(0)));
            case SET_COMPRESSION -> {
                control.requireInput(2);
                Status.NOT_SUPPORTED.raiseIf(control.input().getShort(0) != 0);
                yield completedFuture(Control.Output.NONE);
            }
            case REQUEST_RESILIENCY -> {
                control.requireInput(8);
                durables.makeResilient(
                        control.open(),
                        Duration.ofMillis(Integer.toUnsignedLong(control.input().getInt(0))));
                yield completedFuture(Control.Output.NONE);
            }
            default -> throw new Refusal(Status.INVALID_DEVICE_REQUEST);
        };
    }

    /** An inode's number is never reused, so it serves as its object id at every site. */
    private Control.Output objectId(Control control) {
        var id = new UUID(control.open().base().fileId(), volume.volumeId().getLeastSignificantBits());
        return control.whole(new Out().guid(id).guid(volume.volumeId()).guid(id).zeros(16));
    }

    /** MS-SMB2 section 3.3.5.15.1. A client first asks with little room, to learn how much it needs. */
    private CompletableFuture<Control.Output> snapshots(Control control) {
        Status.INVALID_PARAMETER.raiseIf(control.mostBytes() < 16);
        return control.errand()
                .ask(() -> volume.windows().orElseThrow().versions())
                .thenApply(versions -> {
                    List<String> tokens = versions.reversed().stream()
                            .map(version -> TOKEN.format(version.taken()))
                            .distinct()
                            .toList();
                    Out array = new Out().text(String.join("\0", tokens) + "\0\0");
                    boolean fits = 12 + array.size() <= control.mostBytes();
                    Out head = new Out()
                            .int32(tokens.size())
                            .int32(fits ? tokens.size() : 0)
                            .int32(array.size());
                    return Control.Output.of(fits ? head.add(array) : head.int32(0));
                });
    }
}
