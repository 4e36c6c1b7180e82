package io.flexcache.e2e.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.admin.api.CacheSettings;
import io.flexcache.admin.api.CacheStatus;
import io.flexcache.admin.api.OfferRequest;
import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.api.SnapshotRequest;
import io.flexcache.admin.text.Addresses;
import io.flexcache.cache.CacheNode;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Replicas;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.Waiting;
import io.flexcache.origin.OriginNode;
import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Volume;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Data folders that were stored long ago, restored or copied. The nodes are real, and run in this process. */
@Timeout(120)
class FolderTest {
    private static final long SIZE = 64 << 20;
    private static final Bytes ODD_NAME = Bytes.of(new byte[] {'f', (byte) 0xe9});

    @TempDir
    Path folder;

    private OriginNode origin(String name) {
        return OriginNode.start(
                folder.resolve(name),
                SIZE,
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                null,
                new OriginSettings(false));
    }

    private CacheNode dialling(String name, OriginNode origin) throws IOException {
        Path offer = Files.writeString(
                folder.resolve("offer"),
                origin.admin().offer(new OfferRequest(name, null, null)).join().text());
        CacheNode cache = CacheNode.start(
                folder.resolve(name),
                SIZE,
                offer,
                "127.0.0.1:" + origin.peeringAddress().getPort(),
                new CacheSettings(true, CacheSettings.WhenDisconnected.WAIT));
        cache.volume().sharing().endGrace();
        return cache;
    }

    /** Once its origin has answered. */
    private CacheNode cache(String name, OriginNode origin) throws IOException {
        CacheNode cache = dialling(name, origin);
        Waiting.until(
                Duration.ofMinutes(1),
                () -> !status(cache).connection().code().equals("OriginUnreachable"),
                () -> status(cache).toString());
        return cache;
    }

    private static CacheStatus status(CacheNode cache) {
        return cache.admin().status().join();
    }

    private static InodeId mutate(Volume volume, Mutation mutation) {
        return volume.mutate(Caller.ROOT, mutation).join().subject().id();
    }

    private static InodeId write(Volume volume, InodeId directory, Bytes name, long offset, byte[] data) {
        InodeId file = mutate(volume, Mutation.Create.of(directory, name, FileType.FILE, 0640));
        return mutate(volume, new Mutation.Write(file, offset, ByteBuffer.wrap(data)));
    }

    private static Attributes find(Volume volume, InodeId directory, Bytes name) {
        return volume.lookup(Caller.ROOT, directory, name).join();
    }

    private static byte[] read(Volume volume, Attributes file, long offset) {
        ByteBuffer into = ByteBuffer.allocate(1 << 20);
        return Arrays.copyOf(
                into.array(),
                volume.read(Caller.ROOT, file.id(), offset, into).join().count());
    }

    /** An origin and a cache with dirty data, as stored-folders/format-N.zip holds them. Gives the folder that the cache holds. */
    private InodeId makeSample() throws IOException {
        OriginNode origin = origin("origin");
        try (CacheNode cache = cache("cache", origin)) {
            InodeId directory;
            try (origin) {
                origin.volume().sharing().endGrace();
                InodeId sparse = write(origin.volume(), InodeId.ROOT, ODD_NAME, 1L << 36, Pieces.of(1, 3000));
                mutate(
                        origin.volume(),
                        new Mutation.SetXattr(sparse, Bytes.of("colour"), Bytes.of("blue"), Mutation.IfExists.FAIL));
                mutate(origin.volume(), new Mutation.Link(sparse, InodeId.ROOT, Bytes.of("link")));
                directory = mutate(
                        cache.volume(), Mutation.Create.of(InodeId.ROOT, Bytes.of("d"), FileType.DIRECTORY, 0750));
            }
            write(cache.volume(), directory, Bytes.of("draft"), 0, Pieces.of(2, 5000));
            mutate(cache.volume(), new Mutation.Rename(directory, Bytes.of("draft"), directory, Bytes.of("dirty")));
            mutate(
                    cache.volume(),
                    new Mutation.Create(
                            directory,
                            Bytes.of("s"),
                            FileType.SYMLINK,
                            NewAttributes.NONE,
                            Mutation.IfExists.FAIL,
                            Bytes.EMPTY,
                            Bytes.of("dirty"),
                            0));
            return directory;
        }
    }

    /** {@code -Dgenerate} stores the sample of today's format, unless it has been stored. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, DataFolder.FORMAT})
    void storedFoldersOpenWhole(int format) throws IOException {
        Path stored = Checkout.file("e2e/stored-folders/format-" + format + ".zip");
        if (Boolean.getBoolean("generate") && format == DataFolder.FORMAT && !Files.exists(stored)) {
            makeSample();
            Files.move(
                    pack("origin", "cache"),
                    Files.createDirectories(stored.getParent()).resolve(stored.getFileName()));
        }
        unpack(stored, "old-");
        assertSampleIsWhole();
    }

    @Test
    @Timeout(300)
    void foldersOfFormatTwoGrowToThreeReplicasAndComeBackWholeFromAnother() throws IOException {
        unpack(Checkout.file("e2e/stored-folders/format-2.zip"), "old-");
        passThroughReplicas("old-origin", NodeProcess::origin);
        // Its origin stays down, so its data stays dirty.
        NodeProcess absent = NodeProcess.origin(folder.resolve("absent"));
        passThroughReplicas(
                "old-cache",
                at -> NodeProcess.cache(at, absent)
                        .offer("unused")
                        .flags("--origin", Addresses.format(absent.peeringAddress()), "--writeback"));
        assertSampleIsWhole();
    }

    /** Leaves in the folder's place what the third replica has copied. */
    private void passThroughReplicas(String name, Function<Path, NodeProcess> node) throws IOException {
        try (var group = new Replicas(folder.resolve(name + "-replicas"), 3, node.andThen(each -> each.size("64Mi")))) {
            NodeProcess founder = group.named("a");
            NodeProcess last = group.named("c");
            Files.createDirectories(founder.data().getParent());
            Files.move(folder.resolve(name), founder.data());
            group.start().handOverTo(last);
            assertThatThrownBy(() -> last.admin().replicas().remove("c")).hasMessageContaining("replica c leads");

            founder.stop();
            Run alone = Run.flexcache(name.substring("old-".length()), "--data", founder.data());
            assertThat(alone.err()).contains("is one of several replicas");

            last.admin().replicas().remove("a");
            last.admin().replicas().remove("b");
            group.await(status -> status.replicas().get(1).state().equals("Fenced"));
            last.kill();
            NodeProcess single = node.apply(folder.resolve(name + "-single")).size("64Mi");
            try (single) {
                Files.createDirectories(single.data().getParent());
                Files.move(last.data(), single.data());
                assertThat(single.start().admin().replicaStatus()).isEmpty();
            }
            assertThat(single.data().resolve(DataFolder.REPLICA)).doesNotExist();
            Files.move(single.data(), folder.resolve(name));
        }
    }

    private void assertSampleIsWhole() throws IOException {
        try (OriginNode origin = origin("old-origin");
                CacheNode cache = cache("old-cache", origin)) {
            origin.volume().sharing().endGrace();
            for (Volume volume : List.of(cache.volume(), origin.volume())) {
                Attributes sparse = find(volume, InodeId.ROOT, ODD_NAME);
                assertThat(sparse).isEqualTo(find(volume, InodeId.ROOT, Bytes.of("link")));
                assertThat(sparse.xattrs()).isEqualTo(Map.of(Bytes.of("colour"), Bytes.of("blue")));
                assertThat(read(volume, sparse, 1L << 36)).isEqualTo(Pieces.of(1, 3000));
                assertThat(read(volume, sparse, 0)).isEqualTo(new byte[1 << 20]);
                InodeId directory = find(volume, InodeId.ROOT, Bytes.of("d")).id();
                assertThat(volume.list(Caller.ROOT, directory, 0, 10).join().entries())
                        .extracting(Entry::name)
                        .containsExactly(Bytes.of("dirty"), Bytes.of("s"));
                assertThat(read(volume, find(volume, directory, Bytes.of("dirty")), 0))
                        .isEqualTo(Pieces.of(2, 5000));
                assertThat(find(volume, directory, Bytes.of("s")).target()).isEqualTo(Bytes.of("dirty"));
            }
        }
        for (String node : List.of("old-origin", "old-cache")) {
            assertThat(folder.resolve(node).resolve("identity"))
                    .content()
                    .startsWith("format=" + DataFolder.FORMAT + "\n");
        }
        assertThat(Run.flexcache("check", "--data", folder.resolve("old-origin"))
                        .output())
                .contains("Checked 5 inodes and 8000 bytes; problems: 0");
    }

    @Test
    void dataOfFormat1IsKeptByASnapshotAndComesBackInARestore() throws IOException {
        unpack(Checkout.file("e2e/stored-folders/format-1.zip"), "old-");
        try (OriginNode origin = origin("old-origin");
                CacheNode cache = cache("old-cache", origin)) {
            origin.volume().sharing().endGrace();
            origin.admin().snapshots().create(new SnapshotRequest("s", null)).join();
            Attributes sparse = find(cache.volume(), InodeId.ROOT, ODD_NAME);
            mutate(cache.volume(), new Mutation.Write(sparse.id(), 1L << 36, ByteBuffer.wrap(Pieces.of(3, 4000))));

            origin.admin().snapshots().restore("s").join();

            assertThat(read(cache.volume(), sparse, 1L << 36)).isEqualTo(Pieces.of(1, 3000));
            InodeId directory =
                    find(origin.volume(), InodeId.ROOT, Bytes.of("d")).id();
            assertThat(read(origin.volume(), find(origin.volume(), directory, Bytes.of("dirty")), 0))
                    .isEqualTo(Pieces.of(2, 5000));
        }
    }

    private OriginNode encryptedOrigin(String name) throws IOException {
        Path key = Files.writeString(folder.resolve("key"), "the key of the stored sample, which is no secret");
        return OriginNode.start(
                () -> DataFolder.open(folder.resolve(name), DataFolder.Role.ORIGIN, new KeyFiles(key, null)),
                SIZE,
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                null,
                new OriginSettings(false),
                OriginNode.Ties.NONE);
    }

    @Test
    void aStoredFolderThatIsEncryptedAndCompressedOpensWithItsSnapshot() throws IOException {
        Path stored = Checkout.file("e2e/stored-folders/format-2-encrypted.zip");
        byte[] text = "again and ".repeat(10_000).getBytes(StandardCharsets.UTF_8);
        if (Boolean.getBoolean("generate") && !Files.exists(stored)) {
            try (OriginNode origin = encryptedOrigin("origin")) {
                origin.volume().sharing().endGrace();
                origin.folder().open().compress(true);
                write(origin.volume(), InodeId.ROOT, ODD_NAME, 0, text);
                origin.admin()
                        .snapshots()
                        .create(new SnapshotRequest("s", null))
                        .join();
                mutate(origin.volume(), new Mutation.Remove(InodeId.ROOT, ODD_NAME, false));
            }
            Files.move(pack("origin"), stored);
        }
        unpack(stored, "old-");

        try (OriginNode origin = encryptedOrigin("old-origin")) {
            Volume volume = origin.volume();
            assertThat(volume.attributes(InodeId.ROOT).join().entries()).isZero();
            origin.admin().snapshots().restore("s").join();
            assertThat(read(volume, find(volume, InodeId.ROOT, ODD_NAME), 0)).isEqualTo(text);
        }
    }

    @Test
    void aFolderThatWentBackInTimeIsFencedAndItsDirtyDataCanBeSalvaged() throws IOException {
        InodeId copyFolder = makeSample();
        unpack(pack("origin", "cache"), "copied-");
        try (OriginNode origin = origin("origin")) {
            try (CacheNode cache = cache("cache", origin)) {
                cache.admin().flush().join();
            }
            try (CacheNode copy = cache("copied-cache", origin)) {
                assertThat(status(copy).connection().message()).contains("This cache's folder has gone back in time");
                assertThatThrownBy(() -> copy.volume().attributes(copyFolder).join())
                        .hasMessageContaining("TRY_LATER");
                assertThat(copy.admin()
                                .salvage(folder.resolve("saved").toString())
                                .join())
                        .hasSize(1);
                assertThat(folder.resolve("saved/d/dirty")).hasBinaryContent(Pieces.of(2, 5000));
            }
        }

        try (OriginNode stranger = origin("stranger");
                CacheNode cache = dialling("cache", stranger)) {
            Waiting.until(
                    Duration.ofMinutes(1),
                    () -> status(cache).connection().message().contains("another origin"),
                    () -> status(cache).toString());
            assertThat(status(cache).connection().code()).isEqualTo("OriginUnreachable");
        }
        try (OriginNode restored = origin("copied-origin");
                CacheNode cache = cache("cache", restored)) {
            assertThat(status(cache).connection().message()).contains("The origin has gone back in time");
        }
    }

    @Test
    void aCacheLeavesOnlyOnceItsDirtyDataIsAtTheOrigin() throws IOException {
        makeSample();
        try (OriginNode origin = origin("origin");
                CacheNode cache = cache("cache", origin)) {
            cache.admin().leave().join();
            assertThat(status(cache).connection().code()).isEqualTo("Left");
            assertThat(origin.admin().status().join().caches()).isEmpty();
            Volume volume = origin.volume();
            assertThat(read(
                            volume,
                            find(
                                    volume,
                                    find(volume, InodeId.ROOT, Bytes.of("d")).id(),
                                    Bytes.of("dirty")),
                            0))
                    .isEqualTo(Pieces.of(2, 5000));
        }
    }

    /** Leaves out RocksDB's notes to itself. */
    private Path pack(String... names) throws IOException {
        Path zip = folder.resolve("packed.zip");
        try (var out = new ZipOutputStream(Files.newOutputStream(zip))) {
            for (String name : names) {
                try (Stream<Path> files = Files.walk(folder.resolve(name))) {
                    for (Path file : files.filter(Files::isRegularFile)
                            .filter(each -> !each.getFileName().toString().matches("LOG.*|OPTIONS.*"))
                            .toList()) {
                        out.putNextEntry(new ZipEntry(folder.relativize(file).toString()));
                        Files.copy(file, out);
                    }
                }
            }
        }
        return zip;
    }

    private void unpack(Path zip, String prefix) throws IOException {
        try (var in = new ZipInputStream(Files.newInputStream(zip))) {
            for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                Path file = folder.resolve(prefix + entry.getName());
                Files.createDirectories(file.getParent());
                Files.copy(in, file);
            }
        }
    }
}
