package io.flexcache.replication.mirror;

import io.flexcache.replication.step.Point;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.volume.file.DurableFiles;
import io.flexcache.volume.file.Sealed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Up to which entry a folder's files are durable. The Raft log must be kept from there on.
 *
 * @param sealedBelow no later entry writes to the log's segments below this number
 */
public record Mark(Point point, long sealedBelow) {
    private static Path file(Path data) {
        return data.resolve(DataFolder.REPLICA).resolve("applied");
    }

    public static Mark read(Path data) throws IOException {
        var in = new Decoder(Sealed.open(Files.readAllBytes(file(data)))
                .orElseThrow(() -> new IOException(file(data) + " is damaged")));
        return new Mark(Point.decode(in), in.number());
    }

    public void write(Path data) throws IOException {
        DurableFiles.replace(
                file(data),
                Sealed.of(point.encode(new Encoder()).number(sealedBelow).toArray()));
    }
}
