package io.flexcache.e2e.smb;

import com.hierynomus.msdtyp.AccessMask;
import com.hierynomus.mssmb2.SMB2CreateDisposition;
import com.hierynomus.mssmb2.SMB2CreateOptions;
import com.hierynomus.mssmb2.SMB2ShareAccess;
import com.hierynomus.smbj.SMBClient;
import com.hierynomus.smbj.SmbConfig;
import com.hierynomus.smbj.auth.AuthenticationContext;
import com.hierynomus.smbj.connection.Connection;
import com.hierynomus.smbj.share.DiskShare;
import com.hierynomus.smbj.share.File;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.SmbUser;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.EnumSet;
import java.util.Set;

/** One client machine's use of a node's share. */
final class Share implements AutoCloseable {
    static final Set<AccessMask> READ = Set.of(AccessMask.GENERIC_READ);
    static final Set<AccessMask> WRITE = Set.of(AccessMask.GENERIC_READ, AccessMask.GENERIC_WRITE);
    static final Set<SMB2ShareAccess> READERS = Set.of(SMB2ShareAccess.FILE_SHARE_READ);

    private final Connection connection;
    final DiskShare disk;

    /** What is not encrypted is signed. */
    Share(NodeProcess node, boolean encrypts) {
        var client = new SMBClient(SmbConfig.builder()
                .withSigningRequired(true)
                .withEncryptData(encrypts)
                .build());
        try {
            connection = client.connect(
                    node.smbAddress().getHostString(), node.smbAddress().getPort());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        disk = (DiskShare) connection
                .authenticate(new AuthenticationContext(SmbUser.NAME, SmbUser.PASSWORD.toCharArray(), ""))
                .connectShare("vol");
    }

    /** Makes the file if it is opened for writing and is missing. */
    File open(String path, Set<AccessMask> access, Set<SMB2ShareAccess> shared, SMB2CreateOptions... options) {
        return disk.openFile(
                path,
                access,
                null,
                copyOf(shared, SMB2ShareAccess.class),
                access.contains(AccessMask.GENERIC_WRITE)
                        ? SMB2CreateDisposition.FILE_OPEN_IF
                        : SMB2CreateDisposition.FILE_OPEN,
                copyOf(Set.of(options), SMB2CreateOptions.class));
    }

    /** smbj takes no other kind of empty set. */
    private static <T extends Enum<T>> Set<T> copyOf(Set<T> items, Class<T> type) {
        Set<T> copy = EnumSet.noneOf(type);
        copy.addAll(items);
        return copy;
    }

    void write(String path, byte[] data) {
        try (File file = open(path, WRITE, Set.of())) {
            file.write(data, 0);
        }
    }

    byte[] read(String path) throws IOException {
        try (File file = open(path, READ, READERS);
                InputStream in = file.getInputStream()) {
            return in.readAllBytes();
        }
    }

    void rename(String from, String to) {
        try (File file = open(from, Set.of(AccessMask.DELETE), SMB2ShareAccess.ALL)) {
            file.rename(to);
        }
    }

    /** Without a word to the server, which may be gone. */
    @Override
    public void close() throws IOException {
        connection.close(true);
    }
}
