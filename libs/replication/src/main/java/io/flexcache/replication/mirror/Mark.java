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

/** The file that says up to which entry a folder's files are durable. The Raft log must be kept from there on. */
public record Mark(Path data) {
    private Path file() {
        return data.resolve(DataFolder.REPLICA).resolve("applied");
    }

    public Point read() throws IOException {
        return Point.decode(new Decoder(
                Sealed.open(Files.readAllBytes(file())).orElseThrow(() -> new IOException(file() + " is damaged"))));
    }

    public void write(Point point) throws IOException {
        DurableFiles.replace(file(), Sealed.of(point.encode(new Encoder()).toArray()));
    }
}
