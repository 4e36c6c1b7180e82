package io.flexcache.smb.drill;

import static io.flexcache.smb.call.Status.NO_MORE_FILES;
import static io.flexcache.smb.call.Status.OBJECT_NAME_NOT_FOUND;
import static io.flexcache.smb.call.Status.SUCCESS;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.FileId;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.smb.wire.Fields;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.UUID;

/** A program's calls, as the requests that Linux makes of them (MS-SMB2 sections 2.2.13 to 2.2.39). */
final class Share {
    private static final int SHARE_ALL = 7;
    private static final int OPEN = 1;
    private static final int CREATE = 2;
    private static final int DIRECTORY = 0x1;
    private static final int NOT_DIRECTORY = 0x40;
    private static final int DELETE_ON_CLOSE = 0x1000;
    private static final int BASIC_INFO = 4;
    private static final int RENAME_INFO = 10;
    private static final int ALL_INFO = 18;
    private static final int ID_FULL_LISTING = 38;

    private final Session session;

    Share(Session session) {
        this.session = session;
    }

    void mkdir(String path) {
        session.call(SUCCESS, create(path, AccessMask.WRITE_ATTRIBUTES, CREATE, DIRECTORY), closing());
    }

    void remove(String path) {
        session.call(SUCCESS, create(path, AccessMask.DELETE, OPEN, DELETE_ON_CLOSE), closing());
    }

    void rename(String path, String to) {
        byte[] name = Fields.utf16(to);
        ByteBuffer info =
                Fields.allocate(20 + name.length).putInt(16, name.length).put(20, name);
        session.call(
                SUCCESS,
                create(path, AccessMask.DELETE, OPEN, 0),
                Requests.related(setting(FileId.RELATED, RENAME_INFO, info)),
                closing());
    }

    void stat(String path) {
        stat(path, SUCCESS);
    }

    void expectAbsent(String path) {
        stat(path, OBJECT_NAME_NOT_FOUND);
    }

    private void stat(String path, Status expected) {
        ByteBuffer query = Requests.of(Command.QUERY_INFO)
                .put(66, (byte) 1)
                .put(67, (byte) ALL_INFO)
                .putInt(68, 8192);
        session.call(
                expected,
                create(path, AccessMask.READ_ATTRIBUTES, OPEN, 0),
                Requests.related(naming(query, 88, FileId.RELATED)),
                closing());
    }

    /** For a folder whose names fit in one response. */
    void list(String path) {
        FileId folder = opened(session.call(
                SUCCESS,
                create(path, AccessMask.READ_DATA | AccessMask.READ_ATTRIBUTES, OPEN, 0),
                Requests.related(listing(FileId.RELATED))));
        session.call(NO_MORE_FILES, listing(folder));
        close(folder);
    }

    FileId make(String path) {
        return leased(path, AccessMask.GENERIC_WRITE | AccessMask.READ_ATTRIBUTES, CREATE);
    }

    FileId open(String path, boolean toWrite) {
        return leased(path, AccessMask.GENERIC_READ | (toWrite ? AccessMask.GENERIC_WRITE : 0), OPEN);
    }

    /** It asks for a whole lease, and for the file's number. */
    private FileId leased(String path, int access, int disposition) {
        ByteBuffer lease = context("RqLs", 52).putInt(0, 80).putInt(40, 7);
        Fields.putGuid(lease.position(24), UUID.randomUUID()).clear();
        ByteBuffer number = context("QFid", 0);
        ByteBuffer plain = create(path, access, disposition, NOT_DIRECTORY);
        int length = lease.limit() + number.limit();
        ByteBuffer request = Fields.allocate(plain.limit() + length)
                .put(plain)
                .put(lease)
                .put(number)
                .put(67, (byte) 0xFF)
                .putInt(112, plain.limit())
                .putInt(116, length);
        return opened(session.call(SUCCESS, request.clear()));
    }

    void write(FileId file, long offset, byte[] data) {
        session.call(SUCCESS, naming(Requests.write(data).putLong(72, offset), 80, file));
    }

    void read(FileId file, long offset, int length) {
        session.call(SUCCESS, naming(Requests.read(length).putLong(72, offset).putInt(96, length), 80, file));
    }

    void flush(FileId file) {
        session.call(SUCCESS, naming(Requests.of(Command.FLUSH), 72, file));
    }

    void setModified(FileId file, Instant time) {
        session.call(SUCCESS, setting(file, BASIC_INFO, Fields.allocate(40).putLong(16, Fields.fileTime(time))));
    }

    void close(FileId file) {
        session.call(SUCCESS, naming(Requests.of(Command.CLOSE).putShort(66, (short) 1), 72, file));
    }

    private static ByteBuffer create(String path, int access, int disposition, int options) {
        return Requests.create(path)
                .putInt(68, 2)
                .putInt(88, access)
                .putInt(96, SHARE_ALL)
                .putInt(100, disposition)
                .putInt(104, options);
    }

    private static ByteBuffer context(String name, int dataBytes) {
        return Fields.allocate(Fields.alignedTo8(24 + dataBytes))
                .putShort(4, (short) 16)
                .putShort(6, (short) 4)
                .putShort(10, (short) (dataBytes == 0 ? 0 : 24))
                .putInt(12, dataBytes)
                .put(16, name.getBytes(StandardCharsets.US_ASCII));
    }

    private static ByteBuffer listing(FileId folder) {
        ByteBuffer request = Requests.of(Command.QUERY_DIRECTORY, 2)
                .put(66, (byte) ID_FULL_LISTING)
                .putShort(88, (short) 96)
                .putShort(90, (short) 2)
                .putInt(92, 1 << 16)
                .putChar(96, '*');
        return naming(request, 72, folder);
    }

    private static ByteBuffer setting(FileId file, int infoClass, ByteBuffer info) {
        ByteBuffer request = Requests.of(Command.SET_INFO, info.limit())
                .put(66, (byte) 1)
                .put(67, (byte) infoClass)
                .putInt(68, info.limit())
                .putShort(72, (short) 96)
                .put(96, info, 0, info.limit());
        return naming(request, 80, file);
    }

    private static ByteBuffer closing() {
        return Requests.related(naming(Requests.of(Command.CLOSE), 72, FileId.RELATED));
    }

    private static ByteBuffer naming(ByteBuffer request, int index, FileId file) {
        return request.putLong(index, file.persistent()).putLong(index + Long.BYTES, file.transitory());
    }

    private static FileId opened(ByteBuffer response) {
        return new FileId(response.getLong(128), response.getLong(136));
    }
}
