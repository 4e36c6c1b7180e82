package io.flexcache.smb.file.info;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.field.Chain;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.inode.ExtendedAttributes;
import io.flexcache.smb.file.inode.View;
import io.flexcache.smb.file.name.ShortNames;
import io.flexcache.smb.file.name.Spelling;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Answers the file information classes (MS-FSA section 2.1.5.12). Only the server's loop may call it. */
public final class FileQueries {
    private final UUID volumeId;
    private final OpenFiles files;

    public FileQueries(UUID volumeId, OpenFiles files) {
        this.volumeId = volumeId;
        this.files = files;
    }

    CompletableFuture<Info> answer(Errand errand, Open open, int code, Dialect dialect) {
        return switch (code) {
            case FileClass.ACCESS ->
                completedFuture(Info.fixed(new Out().int32(open.mode().access())));
            case FileClass.POSITION -> completedFuture(Info.fixed(new Out().int64(open.position())));
            case FileClass.MODE -> completedFuture(Info.fixed(new Out().int32(open.modes())));
            case FileClass.ALIGNMENT -> completedFuture(Info.fixed(new Out().int32(0)));
            case FileClass.INTERNAL ->
                completedFuture(Info.fixed(new Out().int64(open.base().fileId())));
            case FileClass.ID ->
                completedFuture(Info.fixed(new Out()
                        .int64(volumeId.getLeastSignificantBits())
                        .int64(open.base().fileId())
                        .int64(0)));
            case FileClass.ALTERNATE_NAME -> completedFuture(name(shortName(open)));
            case FileClass.NORMALIZED_NAME -> {
                Status.NOT_SUPPORTED.raiseIf(dialect != Dialect.SMB_3_1_1);
                yield completedFuture(name(path(open)));
            }
            case FileClass.STREAM ->
                files.attributes(errand, open.base()).thenCompose(base -> streams(errand, open, base));
            case FileClass.STANDARD -> fixed(errand, open, view -> standard(open, view));
            case FileClass.EA -> fixed(errand, open, view -> new Out().int32(ExtendedAttributes.sizeOf(view.base())));
            case FileClass.COMPRESSION ->
                fixed(
                        errand,
                        open,
                        view -> new Out()
                                .int64(Math.min(view.size(), view.allocatedBytes()))
                                .zeros(8));
            case FileClass.BASIC -> fixed(errand, attributesOf(open), FileQueries::basic);
            case FileClass.NETWORK_OPEN ->
                fixed(errand, attributesOf(open), view -> view.summary().int32(0));
            case FileClass.ATTRIBUTE_TAG ->
                fixed(
                        errand,
                        attributesOf(open),
                        view -> new Out().int32(view.attributes()).int32(view.reparseTag()));
            case FileClass.ALL -> files.view(errand, attributesOf(open)).thenApply(view -> all(open, view));
            case FileClass.PIPE, FileClass.PIPE_LOCAL, FileClass.PIPE_REMOTE ->
                throw new Refusal(Status.INVALID_PARAMETER);
            default -> throw FileClass.unserved(code);
        };
    }

    private static Open attributesOf(Open open) {
        open.require(AccessMask.READ_ATTRIBUTES);
        return open;
    }

    private CompletableFuture<Info> fixed(Errand errand, Open open, Function<View, Out> encoder) {
        return files.view(errand, open).thenApply(encoder).thenApply(Info::fixed);
    }

    private static Out basic(View view) {
        return view.times().int32(view.attributes()).int32(0);
    }

    /** A name that is about to go no longer counts as a link. */
    private static Out standard(Open open, View view) {
        boolean pending = view.isDoomed() || open.removesName();
        int links = view.base().isDirectory() ? 1 : view.base().links();
        return new Out()
                .int64(view.allocatedBytes())
                .int64(view.size())
                .int32(Math.max(0, pending ? links - 1 : links))
                .flag(pending)
                .flag(view.isDirectory())
                .int16(0);
    }

    private static Info all(Open open, View view) {
        Out all = basic(view)
                .add(standard(open, view))
                .int64(view.fileId())
                .int32(ExtendedAttributes.sizeOf(view.base()))
                .int32(open.mode().access())
                .int64(open.position())
                .int32(open.modes())
                .int32(0);
        return new Info(all.countedText("\\" + path(open)), 104);
    }

    private static String path(Open open) {
        return Spelling.toWindows(open.place().names(), open.stream());
    }

    private static Info name(String name) {
        return new Info(new Out().countedText(name), 8);
    }

    private static String shortName(Open open) {
        Status.OBJECT_NAME_NOT_FOUND.raiseIf(open.place().isRoot());
        String name = Spelling.toWindows(open.place().name());
        return ShortNames.of(name).orElse(name);
    }

    private CompletableFuture<Info> streams(Errand errand, Open open, Attributes base) {
        Map<String, CompletableFuture<Optional<Attributes>>> streams = new LinkedHashMap<>();
        if (base.type() == FileType.FILE) {
            streams.put("", completedFuture(Optional.of(base)));
        }
        base.windows()
                .streams()
                .forEach((name, id) -> streams.put(
                        Spelling.ofStream(name), Steps.unless(files.attributes(errand, id), Failure.STALE)));
        return Steps.all(streams.values()).thenApply(_ -> {
            var list = new Chain(8, Integer.MAX_VALUE);
            streams.forEach((name, stream) -> stream.join().ifPresent(data -> {
                var view = new View(base, data, false, data.id().equals(open.data()) ? open.reservedBytes() : 0);
                String full = ":" + name + ":$DATA";
                list.add(new Out()
                        .int32(2 * full.length())
                        .int64(view.size())
                        .int64(view.allocatedBytes())
                        .text(full));
            }));
            return new Info(list.out(), 32);
        });
    }
}
