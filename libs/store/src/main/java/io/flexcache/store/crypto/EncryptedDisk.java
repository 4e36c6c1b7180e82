package io.flexcache.store.crypto;

import io.flexcache.store.disk.Disk;
import io.flexcache.store.log.Checksums;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Segments under AES-CTR. That is safe because the log never writes two contents to one place, and a file that is made
 * again gets a new nonce. The log's own checksums find damage.
 */
public record EncryptedDisk(Disk disk, Key key) implements Disk {
    /** Two pages ahead of each segment. Each holds the nonce and its checksum, since all the rest depends on it. */
    public static final int HEADER_BYTES = 8192;

    private static final List<Integer> COPIES = List.of(0, HEADER_BYTES / 2);

    @Override
    public Segment create(long number, long bytes) throws IOException {
        return new Encrypted(disk.create(number, HEADER_BYTES + bytes), key, Key.nonce());
    }

    /** A file without a nonce was never synced. With a new one it reads as noise, in which recovery finds no record. */
    @Override
    public Segment open(long number) throws IOException {
        Segment file = disk.open(number);
        ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES);
        try {
            if (file.size() >= HEADER_BYTES) {
                file.read(0, header);
            }
        } catch (IOException e) {
            file.close();
            throw e;
        }
        header.clear();
        return new Encrypted(
                file,
                key,
                COPIES.stream()
                        .filter(at ->
                                Checksums.of(header.slice(at, Key.NONCE_BYTES)) == header.getInt(at + Key.NONCE_BYTES))
                        .findFirst()
                        .map(at -> Arrays.copyOfRange(header.array(), at, at + Key.NONCE_BYTES))
                        .orElseGet(Key::nonce));
    }

    @Override
    public List<Long> segments() throws IOException {
        return disk.segments();
    }

    @Override
    public boolean exists(long number) throws IOException {
        return disk.exists(number);
    }

    @Override
    public void setAside(long number) throws IOException {
        disk.setAside(number);
    }

    @Override
    public void delete(long number) throws IOException {
        disk.delete(number);
    }

    @Override
    public void syncFolder() throws IOException {
        disk.syncFolder();
    }

    @Override
    public long availableBytes() throws IOException {
        return disk.availableBytes();
    }

    @Override
    public boolean hasDearSyncs() {
        return disk.hasDearSyncs();
    }

    @Override
    public boolean mend(long number, long position, int bytes, int replica) {
        return disk.mend(number, HEADER_BYTES + position, bytes, replica);
    }

    private static final class Encrypted implements Segment {
        private final Segment file;
        private final Key key;
        private final byte[] nonce;
        private volatile boolean headerWritten;

        Encrypted(Segment file, Key key, byte[] nonce) {
            this.file = file;
            this.key = key;
            this.nonce = nonce;
        }

        /** When recovery writes a record again because a sync may have failed, the header goes again too. */
        @Override
        public void write(long position, ByteBuffer... parts) throws IOException {
            if (!headerWritten) {
                ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES);
                COPIES.forEach(
                        at -> header.put(at, nonce).putInt(at + Key.NONCE_BYTES, Checksums.of(ByteBuffer.wrap(nonce))));
                file.write(0, header);
                headerWritten = true;
            }
            ByteBuffer whole = ByteBuffer.allocate(
                    Stream.of(parts).mapToInt(ByteBuffer::remaining).sum());
            Stream.of(parts).forEach(whole::put);
            key.apply(nonce, position, whole.array(), 0, whole.capacity());
            file.write(HEADER_BYTES + position, whole.flip());
        }

        /** Not through the cipher: encrypted zeros would be the key stream of what is written there next. */
        @Override
        public void prepare(long position, int bytes) throws IOException {
            file.prepare(HEADER_BYTES + position, bytes);
        }

        @Override
        public void read(long position, ByteBuffer into) throws IOException {
            var bytes = new byte[into.remaining()];
            file.read(HEADER_BYTES + position, ByteBuffer.wrap(bytes));
            key.apply(nonce, position, bytes, 0, bytes.length);
            into.put(bytes);
        }

        @Override
        public boolean readIfCached(long position, ByteBuffer into) {
            if (!file.readIfCached(HEADER_BYTES + position, into)) {
                return false;
            }
            var bytes = new byte[into.remaining()];
            into.get(into.position(), bytes);
            key.apply(nonce, position, bytes, 0, bytes.length);
            into.put(into.position(), bytes);
            return true;
        }

        @Override
        public void sync() throws IOException {
            try {
                file.sync();
            } catch (IOException e) {
                headerWritten = false;
                throw e;
            }
        }

        @Override
        public long size() throws IOException {
            return Math.max(0, file.size() - HEADER_BYTES);
        }

        @Override
        public void close() throws IOException {
            file.close();
        }
    }
}
