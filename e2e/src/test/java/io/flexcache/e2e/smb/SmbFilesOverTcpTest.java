package io.flexcache.e2e.smb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hierynomus.msdtyp.AccessMask;
import com.hierynomus.mserref.NtStatus;
import com.hierynomus.msfscc.fileinformation.FileIdBothDirectoryInformation;
import com.hierynomus.msfscc.fileinformation.FileStreamInformation;
import com.hierynomus.msfscc.fileinformation.FileStreamInformationItem;
import com.hierynomus.mssmb2.SMB2CreateDisposition;
import com.hierynomus.mssmb2.SMB2ShareAccess;
import com.hierynomus.mssmb2.SMBApiException;
import com.hierynomus.smbj.auth.AuthenticationContext;
import com.hierynomus.smbj.share.File;
import io.flexcache.e2e.data.Pieces;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.SmbUser;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The file commands as another implementation encodes and reads them. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SmbFilesOverTcpTest {
    private static final int DIRECTORY = 0x10;
    private static final int REPARSE_POINT = 0x400;

    private NodeProcess origin;
    private Share share;
    private NfsClient nfs;

    @BeforeAll
    void start(@TempDir Path folder) {
        origin = NodeProcess.origin(folder.resolve("origin")).smb().start();
        SmbUser.add(origin);
        share = new Share(origin, false);
        nfs = NfsClient.mount(
                origin.nfsAddress(),
                new NfsClient.Options("/vol", SmbUser.UID, SmbUser.UID, Duration.ofSeconds(60), false));
    }

    @AfterAll
    void stop() throws IOException {
        nfs.close();
        share.close();
        origin.close();
    }

    private static void assertRefused(NtStatus status, ThrowingCallable call) {
        assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        SMBApiException.class,
                        refusal -> assertThat(refusal.getStatus()).isEqualTo(status));
    }

    private Map<String, Long> list(String folder) {
        return share.disk.list(folder).stream()
                .skip(2)
                .collect(Collectors.toMap(
                        FileIdBothDirectoryInformation::getFileName,
                        FileIdBothDirectoryInformation::getFileAttributes));
    }

    @Test
    void everyNameThatNfsMakesCanBeListedAndRead() throws IOException {
        FileHandle folder = nfs.mkdir(nfs.root(), "names");
        List<String> names = List.of("Case", "case", "a:b", "what?", "back\\slash", "dot.", "\uF022", "tab\t");
        names.forEach(name -> nfs.write(nfs.create(folder, name), 0, name.getBytes(StandardCharsets.UTF_8)));
        List<String> contents = new ArrayList<>();
        for (String listed : list("names").keySet()) {
            contents.add(new String(share.read("NAMES\\" + listed), StandardCharsets.UTF_8));
        }
        assertThat(contents).containsExactlyInAnyOrderElementsOf(names);
    }

    @Test
    void linksAreFollowedOnlyWithinTheVolumeAndDeletedThemselves() throws IOException {
        FileHandle folder = nfs.mkdir(nfs.root(), "links");
        nfs.write(nfs.create(nfs.mkdir(folder, "real"), "f"), 0, Pieces.of(1, 10));
        Map.of(
                        "folder",
                        "../links/real",
                        "file",
                        "folder/f",
                        "absolute",
                        "/links/real/f",
                        "out",
                        "../../links/real/f",
                        "loop",
                        "loop")
                .forEach((name, target) -> nfs.symlink(folder, name, target));

        assertThat(list("links"))
                .hasSize(6)
                .hasEntrySatisfying(
                        "folder", attributes -> assertThat(attributes).isEqualTo(0x20 | DIRECTORY | REPARSE_POINT));
        assertThat(share.read("links\\file")).isEqualTo(Pieces.of(1, 10));
        for (String name : List.of("absolute", "out", "loop")) {
            assertRefused(NtStatus.STATUS_IO_REPARSE_TAG_NOT_HANDLED, () -> share.read("links\\" + name));
        }
        share.disk.rm("links\\file");
        assertThat(nfs.list(folder)).doesNotContain("file");
        assertThat(share.read("links\\folder\\f")).isEqualTo(Pieces.of(1, 10));
    }

    @Test
    void streamsComeInAnyOrderWithTheDataAndGoWhenTheFileIsOverwritten() throws IOException {
        share.disk.mkdir("mac");
        share.write("mac:AFP_AfpInfo", Pieces.of(1, 60));
        share.write("mac\\f:AFP_AfpInfo", Pieces.of(2, 60));
        share.write("mac\\f", Pieces.of(3, 100));
        assertThat(share.read("mac:afp_afpinfo:$DATA")).isEqualTo(Pieces.of(1, 60));
        assertThat(share.read("mac\\f:AFP_AfpInfo")).isEqualTo(Pieces.of(2, 60));
        assertThat(nfs.readAll(nfs.lookup("mac/f"))).isEqualTo(Pieces.of(3, 100));
        assertThat(streams("mac\\f")).containsExactly("::$DATA", ":AFP_AfpInfo:$DATA");

        share.disk
                .openFile("mac\\f", Share.WRITE, null, SMB2ShareAccess.ALL, SMB2CreateDisposition.FILE_OVERWRITE, null)
                .close();
        assertThat(streams("mac\\f")).containsExactly("::$DATA");
    }

    private List<String> streams(String path) {
        return share.disk.getFileInformation(path, FileStreamInformation.class).getStreamList().stream()
                .map(FileStreamInformationItem::getName)
                .toList();
    }

    @Test
    void theServerCopiesAFileThatDeniesOtherReadersToo() throws Exception {
        byte[] data = Pieces.of(4, 3_000_000);
        share.write("source", data);
        for (Set<SMB2ShareAccess> shared : List.of(Share.READERS, Set.<SMB2ShareAccess>of())) {
            try (File from = share.open("source", Share.READ, shared);
                    File to = share.open("copy " + shared.size(), Share.WRITE, Set.of())) {
                from.remoteCopyTo(to);
            }
            assertThat(share.read("copy " + shared.size())).isEqualTo(data);
        }
    }

    @Test
    void theOwnerCanOpenANewFileAgainWithEveryRight() {
        share.write("mine", new byte[1]);
        try (File file = share.open("mine", Set.of(AccessMask.GENERIC_ALL), Set.of())) {
            assertThat(file.getFileInformation().getAccessInformation().getAccessFlags())
                    .isEqualTo(0x1F01FF);
        }
    }

    @Test
    void aFolderMovesOnlyWhileNothingInItIsOpen() {
        share.disk.mkdir("busy");
        try (var folder = share.disk.openDirectory(
                "busy", Set.of(AccessMask.DELETE), null, SMB2ShareAccess.ALL, SMB2CreateDisposition.FILE_OPEN, null)) {
            try (File _ = share.open("busy\\f", Share.WRITE, SMB2ShareAccess.ALL)) {
                assertRefused(NtStatus.STATUS_ACCESS_DENIED, () -> folder.rename("idle"));
            }
            folder.rename("idle");
        }
        assertThat(nfs.list(nfs.lookup("idle"))).containsExactly("f");
    }

    @Test
    void theMetricsCountClientsOperationsAndRefusedLogons() throws IOException {
        List<String> series = List.of(
                "flexcache_smb_connections",
                "flexcache_smb_sessions",
                "flexcache_smb_refused_logons_total{reason=\"wrong_password\"}",
                "flexcache_smb_operations_seconds_count{operation=\"WRITE\",outcome=\"ok\"}",
                "flexcache_smb_operations_seconds_count{operation=\"CREATE\",outcome=\"error\"}");
        Map<String, Double> before = series.stream().collect(Collectors.toMap(name -> name, origin::metric));
        try (var other = new Share(origin, false)) {
            other.write("counted", new byte[1]);
            assertRefused(NtStatus.STATUS_OBJECT_NAME_NOT_FOUND, () -> other.read("absent"));
            assertRefused(
                    NtStatus.STATUS_LOGON_FAILURE,
                    () -> other.disk
                            .getTreeConnect()
                            .getSession()
                            .getConnection()
                            .authenticate(new AuthenticationContext(SmbUser.NAME, "wrong".toCharArray(), "")));
            assertThat(series)
                    .allSatisfy(name -> assertThat(origin.metric(name)).as(name).isEqualTo(before.get(name) + 1));
        }
    }
}
