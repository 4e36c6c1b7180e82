package io.flexcache.e2e.smb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.hierynomus.mserref.NtStatus;
import com.hierynomus.mssmb2.SMB2CompletionFilter;
import com.hierynomus.mssmb2.SMB2CreateDisposition;
import com.hierynomus.mssmb2.SMB2CreateOptions;
import com.hierynomus.mssmb2.SMB2ShareAccess;
import com.hierynomus.mssmb2.SMBApiException;
import com.hierynomus.smbj.share.Directory;
import com.hierynomus.smbj.share.File;
import io.flexcache.e2e.data.Pieces;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.SmbUser;
import io.flexcache.e2e.node.ThreeSites;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** SMB at a write-back cache, at one that writes around and at their origin, beside NFS. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SmbAcrossSitesTest {
    private static final int PIECE_BYTES = 50_000;

    private ThreeSites sites;

    @BeforeAll
    void start(@TempDir Path folder) {
        sites = ThreeSites.start(folder, "127.0.0.1", NodeProcess::smb);
        SmbUser.add(sites.origin(), sites.writeBack(), sites.writeAround());
    }

    @AfterAll
    void stop() {
        sites.close();
    }

    private static void assertRefused(NtStatus status, ThrowingCallable call) {
        assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        SMBApiException.class,
                        refusal -> assertThat(refusal.getStatus()).isEqualTo(status));
    }

    private static void assertDenied(ThrowingCallable call) {
        assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        NfsException.class,
                        refusal -> assertThat(refusal.status()).isEqualTo(Status.ACCESS));
    }

    @Test
    void aFileLockedBySmbAtOneSiteIsRefusedToNfsAtAnother() throws IOException {
        byte[] data = Pieces.of(1, 100);
        try (var back = new Share(sites.writeBack(), false);
                var origin = new Share(sites.origin(), true);
                NfsClient nfs = NfsClient.mount(sites.writeAround().nfsAddress())) {
            back.write("locked", data);
            FileHandle handle = nfs.lookup("locked");
            try (File _ = back.open("LOCKED", Share.READ, Share.READERS)) {
                assertDenied(() -> nfs.write(handle, 0, new byte[1]));
                assertDenied(() -> nfs.remove(nfs.root(), "locked"));
                assertRefused(NtStatus.STATUS_SHARING_VIOLATION, () -> origin.write("locked", new byte[1]));
                assertThat(nfs.readAll(handle)).isEqualTo(data);
            }
            try (File file = back.open("locked", Share.WRITE, SMB2ShareAccess.ALL)) {
                file.requestLock().exclusiveLock(10, 10, true).send();
                assertDenied(() -> nfs.read(handle, 19, 5));
                assertThat(nfs.read(handle, 0, 10)).isEqualTo(Arrays.copyOf(data, 10));
            }
            nfs.write(handle, 0, Pieces.of(2, 100));
            assertThat(back.read("locked")).isEqualTo(Pieces.of(2, 100));
        }
    }

    @Test
    void aDeletedFileGoesWhenTheLastSiteClosesIt() throws IOException {
        try (var back = new Share(sites.writeBack(), false);
                var around = new Share(sites.writeAround(), false);
                var origin = new Share(sites.origin(), false);
                NfsClient nfs = NfsClient.mount(sites.origin().nfsAddress())) {
            back.write("doomed", Pieces.of(1, 100));
            try (File kept = around.open("doomed", Share.READ, SMB2ShareAccess.ALL)) {
                back.disk.rm("doomed");
                assertRefused(NtStatus.STATUS_DELETE_PENDING, () -> origin.read("doomed"));
                assertThat(kept.read(new byte[100], 0)).isEqualTo(100);
            }
            assertThat(nfs.list(nfs.root())).doesNotContain("doomed");
        }
    }

    @Test
    void aWatcherHearsOfWhatNfsDoesAtAnotherSite() throws Exception {
        try (var around = new Share(sites.writeAround(), false);
                NfsClient nfs = NfsClient.mount(sites.writeBack().nfsAddress())) {
            FileHandle inner = nfs.mkdir(nfs.mkdir(nfs.root(), "watched"), "inner");
            try (Directory folder = around.disk.openDirectory(
                    "watched", Share.READ, null, SMB2ShareAccess.ALL, SMB2CreateDisposition.FILE_OPEN, null)) {
                var heard = folder.watchAsync(EnumSet.of(SMB2CompletionFilter.FILE_NOTIFY_CHANGE_FILE_NAME), true);
                // smbj does not tell when the watch has begun.
                var made = new AtomicInteger();
                await().atMost(Duration.ofMinutes(1))
                        .until(() -> nfs.create(inner, "news" + made.incrementAndGet()) != null && heard.isDone());
                assertThat(heard.get().getFileNotifyInfoList().getFirst().getFileName())
                        .startsWith("inner\\news");
            }
        }
    }

    /** With the link down, whatever asked the origin would wait. */
    @Test
    void aDenyWriteOpenOfACachedFileAndAnOfficeSaveNeedNoLink() throws IOException {
        try (var back = new Share(sites.writeBack(), true);
                var origin = new Share(sites.origin(), false)) {
            origin.write("cached", Pieces.of(1, 100));
            back.read("cached");
            back.disk.mkdir("office");
            back.write("office\\Plan.docx", Pieces.of(2, 100));
            back.read("office\\Plan.docx");
            sites.links().getFirst().freeze();
            try {

                assertThat(back.read("cached")).isEqualTo(Pieces.of(1, 100));
                back.write("office\\~WRD1.tmp", Pieces.of(3, 100));
                back.rename("office\\Plan.docx", "office\\~WRL2.tmp");
                back.rename("office\\~WRD1.tmp", "office\\Plan.docx");
                back.disk.rm("office\\~WRL2.tmp");
            } finally {
                sites.links().getFirst().restore();
            }
            assertThat(origin.read("office\\plan.docx")).isEqualTo(Pieces.of(3, 100));
        }
    }

    @Test
    void aKilledCacheLosesNoWriteThatWasFlushedOrWrittenThrough() throws IOException {
        Map<String, Integer> promised = new ConcurrentHashMap<>();
        try (var back = new Share(sites.writeBack(), false)) {
            back.disk.mkdir("killed");
            CompletableFuture<?>[] writers = Stream.of(true, false)
                    .map(through -> CompletableFuture.runAsync(
                            () -> writeUntilKilled(back, through, promised),
                            task -> Thread.ofPlatform().daemon().start(task)))
                    .toArray(CompletableFuture<?>[]::new);
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> promised.size() == 2 && Collections.min(promised.values()) >= 40);
            sites.writeBack().killAndRestart();
            assertThatThrownBy(CompletableFuture.allOf(writers)::join).isInstanceOf(CompletionException.class);
        }
        sites.awaitConnected();
        try (var origin = new Share(sites.origin(), false)) {
            for (Map.Entry<String, Integer> file : promised.entrySet()) {
                byte[] found = origin.read(file.getKey());
                for (int piece = 0; piece < file.getValue(); piece++) {
                    assertThat(Arrays.copyOfRange(found, piece * PIECE_BYTES, (piece + 1) * PIECE_BYTES))
                            .isEqualTo(Pieces.of(piece, PIECE_BYTES));
                }
            }
        }
    }

    private static void writeUntilKilled(Share share, boolean through, Map<String, Integer> promised) {
        String path = "killed\\" + through;
        File file = through
                ? share.open(path, Share.WRITE, Set.of(), SMB2CreateOptions.FILE_WRITE_THROUGH)
                : share.open(path, Share.WRITE, Set.of());
        for (int piece = 0; ; piece++) {
            file.write(Pieces.of(piece, PIECE_BYTES), (long) piece * PIECE_BYTES);
            if (!through) {
                file.flush();
            }
            promised.put(path, piece + 1);
        }
    }
}
