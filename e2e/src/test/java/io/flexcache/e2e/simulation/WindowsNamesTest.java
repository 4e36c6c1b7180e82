package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.RevokeRequest;
import io.flexcache.cache.copy.StoredCopies;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewWindowsAttributes;
import io.flexcache.volume.Terms;
import io.flexcache.volume.WindowsAttributes;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Names in any case, streams and Windows' attributes are the same at every site. */
class WindowsNamesTest extends WindowsStory {
    private static final Caller STREAMS = on(TERMS.and(Terms.Rule.STREAMS));
    private static final int HIDDEN = 2;

    private String stored(Site site, InodeId folder, String name) {
        return world.await(calls(site).find(WINDOWS, folder, Bytes.of(name)))
                .name()
                .toString();
    }

    private InodeId stream(Site site, InodeId base, String name, String content) {
        InodeId stream = mutate(site, STREAMS, Mutation.Create.of(base, Bytes.of(name), FileType.FILE, 0))
                .subject()
                .id();
        write(site, stream, 0, content);
        return stream;
    }

    /** A cache gets all of a small folder with its first name, and of a large one only what it asks for. */
    @ParameterizedTest
    @CsvSource({"0, 0", "1, 0", "1, 200", "3, 200"})
    void theExactNameWinsAndThenTheOldest(int at, int others) {
        InodeId folder = make(origin, InodeId.ROOT, "d", FileType.DIRECTORY);
        IntStream.range(0, others).forEach(number -> make(origin, folder, "other" + number, FileType.FILE));
        Stream.of("ReadMe", "readme", "README", "Ärger").forEach(name -> make(origin, folder, name, FileType.FILE));
        Site site = site(at);

        assertThat(Stream.of("README", "readme", "readME", "äRGER").map(name -> stored(site, folder, name)))
                .containsExactly("README", "readme", "ReadMe", "Ärger");
        refused(Failure.NO_SUCH_NAME, () -> find(site, "d", "readME"));
        refused(Failure.NO_SUCH_NAME, () -> stored(site, folder, "absent"));
        assertThat(roundTrips(() -> refused(Failure.NO_SUCH_NAME, () -> stored(site, folder, "absent"))))
                .isZero();

        mutate(west, new Mutation.Remove(folder, Bytes.of("ReadMe"), false));
        make(west, folder, "ABSENT", FileType.FILE);
        assertThat(stored(site, folder, "readME")).isEqualTo("readme");
        assertThat(stored(site, folder, "absent")).isEqualTo("ABSENT");
    }

    @Test
    void aNameIsFoundInAnyCaseAfterItsFolderWasEvicted() {
        InodeId folder = make(origin, InodeId.ROOT, "d", FileType.DIRECTORY);
        IntStream.range(0, 200).forEach(number -> make(origin, folder, "other" + number, FileType.FILE));
        make(origin, folder, "ReadMe", FileType.FILE);
        assertThat(stored(east, folder, "README")).isEqualTo("ReadMe");

        east.cache.returns().giveBack(east.cache.delegations().find(folder), false);
        new StoredCopies(east.store.tables(), east.store.tree()).forget(folder);
        pass(1);
        attributes(east, folder);
        assertThat(stored(east, folder, "README")).isEqualTo("ReadMe");
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void onlyNfsCanAddANameThatDiffersInCase(int home, int other) {
        InodeId folder = make(site(home), InodeId.ROOT, "d", FileType.DIRECTORY);
        InodeId file = make(site(home), folder, "Plan", FileType.FILE);

        refused(
                Failure.EXISTS,
                () -> mutate(site(other), WINDOWS, Mutation.Create.of(folder, Bytes.of("PLAN"), FileType.FILE, 0644)));
        mutate(
                site(other),
                on(TERMS.and(Terms.Rule.KEEPS_TARGET)),
                new Mutation.Rename(folder, Bytes.of("plan"), folder, Bytes.of("PLAN")));
        assertThat(find(site(home), "d", "PLAN")).isEqualTo(file);
        assertThat(make(site(other), folder, "plan", FileType.FILE)).isNotEqualTo(file);
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void anInodesPathFollowsAMoveAtAnySite(int home, int other) {
        InodeId folder = make(site(other), InodeId.ROOT, "d", FileType.DIRECTORY);
        InodeId inner = make(site(other), folder, "e", FileType.DIRECTORY);
        InodeId file = make(site(home), folder, "f", FileType.FILE);
        mutate(site(other), new Mutation.Rename(folder, Bytes.of("f"), inner, Bytes.of("g")));

        assertThat(world.await(calls(site(home)).path(file)).orElseThrow())
                .map(Bytes::toString)
                .containsExactly("d", "e", "g");
        make(site(other), folder, "f", FileType.FILE);
        refused(
                Failure.GUARD_FAILED,
                () -> mutate(site(home), on(TERMS.about(file)), new Mutation.Remove(folder, Bytes.of("f"), false)));
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void streamsAndAttributesCrossSitesAndGoWithTheirFile(int home, int other) {
        InodeId folder = make(site(home), InodeId.ROOT, "d", FileType.DIRECTORY);
        InodeId file = file(site(home), folder, "f", "data");
        InodeId stream = stream(site(home), file, "Zone", "3");
        set(site(home), file, new NewWindowsAttributes(Instant.EPOCH, null, HIDDEN, null, null));
        restart(site(home));
        pass(15);

        Attributes seen = attributes(site(other), file);
        assertThat(seen.windows().streams()).containsExactly(Map.entry(Bytes.of("Zone"), stream));
        assertThat(seen.created()).isEqualTo(Instant.EPOCH);
        assertThat(seen.dos()).isEqualTo(HIDDEN);
        assertThat(read(site(other), stream)).isEqualTo("3");
        refused(Failure.EXISTS, () -> stream(site(other), file, "ZONE", ""));

        write(site(other), file, 0, "more");
        assertThat(attributes(site(home), file).dos()).isEqualTo(HIDDEN | WindowsAttributes.ARCHIVE);
        mutate(site(other), new Mutation.Remove(folder, Bytes.of("f"), false));
        pass(5);
        assertThat(origin.store.tree().find(stream)).isEmpty();
    }

    @Test
    void aStreamThatCameAndWentLeavesNothing() {
        InodeId folder = make(east, InodeId.ROOT, "d", FileType.DIRECTORY);
        InodeId file = make(east, folder, "f", FileType.FILE);
        stream(east, file, "one", "1");
        stream(east, file, "two", "2");
        mutate(east, STREAMS, new Mutation.Remove(file, Bytes.of("one"), false));
        mutate(east, new Mutation.Remove(folder, Bytes.of("f"), false));
        flush(east);
        pass(5);

        assertThat(origin.store.tree().after(InodeId.ROOT, 10))
                .map(Attributes::id)
                .containsExactly(folder);
    }

    @ParameterizedTest
    @EnumSource(names = {"FILE", "DIRECTORY"})
    void aRevokeOfAPathTakesItsStreamsToo(FileType type) {
        InodeId base = make(east, InodeId.ROOT, "f", type);
        InodeId stream = stream(east, base, "s", "flushed");
        pass(3);
        cutOff(east);
        pass(15);
        world.await(origin.originAdmin().revoke(new RevokeRequest("/f", null, true)));
        assertThat(read(west, stream)).isEqualTo("flushed");
    }

    @Test
    void aStreamIsSalvagedHoweverLongItsNameAndItsFiles(@TempDir Path to) {
        InodeId file = make(east, InodeId.ROOT, "f".repeat(200), FileType.FILE);
        pass(3);
        cutOff(east);
        InodeId stream = stream(east, file, "s".repeat(200), "long");
        stream(east, file, "s", "short");
        world.await(origin.originAdmin().revoke(new RevokeRequest("/", null, true)));
        reconnect(east);

        sites.awaitThread(east.cacheAdmin().salvage(to.toString()));
        assertThat(to.resolve("inode-" + stream.value())).hasContent("long");
        assertThat(to.resolve("f".repeat(200) + ":s")).hasContent("short");
    }

    @Test
    void aSnapshotKeepsStreamsAndFindsNamesInAnyCase() {
        InodeId file = file(east, InodeId.ROOT, "Plan", "data");
        InodeId stream = stream(east, file, "s", "then");
        world.await(origin.origin.snapshots().create("before", ""));
        mutate(west, removing("Plan"));
        pass(5);

        var root = new InodeId(
                InodeId.ROOT.value(),
                world.await(calls(origin).versions()).getFirst().id());
        Attributes past =
                world.await(calls(origin).find(WINDOWS, root, Bytes.of("PLAN"))).inode();
        assertThat(read(origin, past.windows().streams().get(Bytes.of("s")))).isEqualTo("then");

        world.await(origin.origin.snapshots().restores().restore("before"));
        assertThat(stored(east, InodeId.ROOT, "plan")).isEqualTo("Plan");
        assertThat(read(east, stream)).isEqualTo("then");
    }

    @Test
    void anOlderCacheErasesNothingAndIsHeldToEnforcedOpens() {
        west.servesWindows = false;
        west.dialer = OlderCache::new;
        restart(west);
        pass(15);
        InodeId file = file(east, InodeId.ROOT, "f", "data");
        InodeId open = file(east, InodeId.ROOT, "open", "data");
        InodeId stream = stream(east, file, "s", "kept");
        set(east, file, new NewWindowsAttributes(null, null, HIDDEN | WindowsAttributes.ARCHIVE, null, null));
        open(east, open, READ, WRITE);

        write(west, file, 0, "new!");
        refused(Failure.ACCESS_DENIED, () -> write(west, open, 0, "new!"));

        assertThat(read(east, file)).isEqualTo("new!");
        assertThat(attributes(east, file).windows().streams()).containsValue(stream);
        assertThat(attributes(east, file).dos() & HIDDEN).isEqualTo(HIDDEN);
    }

    @Test
    void aCacheOfAnOlderOriginSaysWhyItServesNoWindowsClient() {
        restart(east);
        assertThat(calls(east).obstacle()).as("before the origin answers again").isEmpty();
        east.dialer = OlderOrigin::new;
        restart(east);
        pass(5);

        assertThat(calls(east).obstacle().orElseThrow()).contains("Upgrade the origin");
    }
}
