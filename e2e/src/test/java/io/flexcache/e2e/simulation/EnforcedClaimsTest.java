package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewWindowsAttributes;
import io.flexcache.volume.Terms;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.ClientDelegation;
import io.flexcache.volume.sharing.Owner;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An SMB client's opens and locks bind every client at every site, and the usual ones cost no round trip. */
class EnforcedClaimsTest extends WindowsStory {
    private static final Owner NFS = new Owner(Bytes.of("nfs"), Bytes.of("program"));

    private InodeId readEverywhere() {
        InodeId file = file(origin, InodeId.ROOT, "f", "0123456789");
        sites.all().forEach(site -> read(site, file));
        return file;
    }

    private void openOverNfs(Site site, InodeId file, int access) {
        world.await(site.volume.sharing().open(file, new Claim.Open(NFS, access, 0)));
    }

    private Optional<Claim.Lock> lock(Site site, InodeId file, Claim.Lock lock) {
        return world.await(site.volume.sharing().lock(file, lock));
    }

    @Test
    void openingACachedFileWithDenyWriteAsksNobody() {
        InodeId file = readEverywhere();
        long recalls = origin.origin.delegations().recalls();
        for (Site site : sites.all()) {
            assertThat(roundTrips(() -> close(site, file, open(site, file, READ, WRITE | DELETE))))
                    .isZero();
        }
        assertThat(origin.origin.delegations().recalls()).isEqualTo(recalls);
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void denyWriteStopsOpensWritesAndRemovalsUntilItsClose(int home, int other) {
        InodeId file = readEverywhere();
        Claim.Open open = open(site(home), file, READ, WRITE | DELETE);
        Site rival = site(other);

        refused(Failure.SHARE_DENIED, () -> openOverNfs(rival, file, WRITE));
        refused(Failure.SHARE_DENIED, () -> open(rival, file, DELETE, 0));
        refused(Failure.LOCKED, () -> write(rival, file, 0, "x"));
        refused(Failure.LOCKED, () -> resize(rival, file, 0));
        refused(Failure.IN_USE, () -> mutate(rival, removing("f")));
        refused(
                Failure.IN_USE,
                () -> mutate(rival, new Mutation.Rename(InodeId.ROOT, Bytes.of("f"), InodeId.ROOT, Bytes.of("g"))));
        file(rival, InodeId.ROOT, "new", "x");
        refused(
                Failure.IN_USE,
                () -> mutate(rival, new Mutation.Rename(InodeId.ROOT, Bytes.of("new"), InodeId.ROOT, Bytes.of("f"))));
        assertThat(read(rival, file)).isEqualTo("0123456789");

        close(site(home), file, open);
        write(rival, file, 0, "x");
        mutate(rival, removing("f"));
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void anNfsOpenForWritingStopsADenyWrite(int home, int other) {
        InodeId file = readEverywhere();
        openOverNfs(site(other), file, READ | WRITE);
        read(site(home), file);

        refused(Failure.SHARE_DENIED, () -> open(site(home), file, READ, WRITE));
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void whatWasClosedAtOneSiteCanBeOpenedAtOnceAtAnother(int home, int other) {
        InodeId file = readEverywhere();
        for (int deny : List.of(WRITE, READ | WRITE | DELETE)) {
            Claim.Open open = open(site(home), file, READ | WRITE, deny);
            refused(Failure.SHARE_DENIED, () -> open(site(other), file, READ, WRITE));
            close(site(home), file, open);
            read(site(other), file);
            close(site(other), file, open(site(other), file, READ, WRITE));
        }
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void anExclusiveLockStopsOthersReadsWritesAndLocksInItsRangeOnly(int home, int other) {
        InodeId file = readEverywhere();
        Site rival = site(other);
        Claim.Open open = open(site(home), file, READ | WRITE, 0);
        read(rival, file);
        assertThat(lock(site(home), file, new Claim.Lock(open.owner(), 2, 4, true, true)))
                .isEmpty();

        refused(Failure.LOCKED, () -> read(rival, file, 4, 2));
        refused(Failure.LOCKED, () -> write(rival, file, 0, "abc"));
        refused(Failure.LOCKED, () -> copyOf(rival, file, "copy"));
        assertThat(lock(rival, file, new Claim.Lock(NFS, 4, 9, false))).isPresent();
        write(rival, file, 5, "x");
        assertThat(read(rival, file, 5, 2)).isEqualTo("x6");
        mutate(site(home), through(open), writing(file, 2, "own"));

        refused(Failure.LOCKED, () -> read(rival, file));
        world.await(site(home).volume.sharing().unlock(file, open.owner(), 2, 4));
        assertThat(read(rival, file)).isEqualTo("01ownx6789");
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void aSharedLockStopsWritesButNotReads(int home, int other) {
        InodeId file = readEverywhere();
        Claim.Open open = open(site(home), file, READ, 0);
        assertThat(lock(site(home), file, new Claim.Lock(open.owner(), 0, 3, false, true)))
                .isEmpty();

        assertThat(read(site(other), file)).isEqualTo("0123456789");
        refused(Failure.LOCKED, () -> write(site(other), file, 3, "x"));
        close(site(home), file, open);
        write(site(other), file, 3, "x");
    }

    @Test
    void aLockThatIsRefusedAfterItsCloseBringsNoEarlierOneBack() {
        InodeId file = readEverywhere();
        Claim.Open closing = open(around, file, READ, 0);
        Claim.Open rival = open(origin, file, READ, 0);
        assertThat(lock(around, file, new Claim.Lock(closing.owner(), 0, 1, true, true)))
                .isEmpty();
        assertThat(lock(origin, file, new Claim.Lock(rival.owner(), 8, 9, true, true)))
                .isEmpty();
        attributes(around, file);

        var asked = around.volume.sharing().lock(file, new Claim.Lock(closing.owner(), 8, 9, true, true));
        world.run(Duration.ofMillis(10));
        close(around, file, closing);
        assertThat(world.await(asked)).isPresent();
        pass(1);
        assertThat(read(around, file, 0, 2)).isEqualTo("01");
        assertThat(read(west, file, 0, 2)).isEqualTo("01");
    }

    @Test
    void aDenyThatHasLastedOutlivesItsCachesLink() {
        InodeId file = readEverywhere();
        open(east, file, READ, WRITE);
        pass(3);
        cutOff(east);
        pass(30);

        refused(Failure.LOCKED, () -> write(west, file, 0, "x"));
    }

    @Test
    void anOfficeSaveInAHeldFolderAsksNobody() {
        InodeId folder = make(east, InodeId.ROOT, "work", FileType.DIRECTORY);
        InodeId old = file(east, folder, "Plan.docx", "old");
        pass(2);

        assertThat(roundTrips(() -> {
                    Claim.Open writer = claim(READ | WRITE, READ | WRITE | DELETE);
                    InodeId fresh = mutate(
                                    east,
                                    on(TERMS.opening(writer)),
                                    Mutation.Create.of(folder, Bytes.of("~WRD1.tmp"), FileType.FILE, 0644))
                            .subject()
                            .id();
                    mutate(east, through(writer), writing(fresh, 0, "new"));
                    close(east, fresh, writer);
                    move(old, new Mutation.Rename(folder, Bytes.of("plan.DOCX"), folder, Bytes.of("~WRL2.tmp")));
                    move(fresh, new Mutation.Rename(folder, Bytes.of("~WRD1.tmp"), folder, Bytes.of("Plan.docx")));
                    move(old, new Mutation.Remove(folder, Bytes.of("~WRL2.tmp"), false));
                }))
                .isZero();
        assertThat(read(west, find(west, "work", "Plan.docx"))).isEqualTo("new");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void openingManyFilesForAChangePaysNoRoundTripForEach(boolean deletes) {
        start(4096, 1024);
        joinFar();
        InodeId top = make(origin, InodeId.ROOT, "top", FileType.DIRECTORY);
        List<InodeId> folders = IntStream.range(0, 10)
                .mapToObj(number -> make(origin, top, "d" + number, FileType.DIRECTORY))
                .toList();
        folders.forEach(folder -> IntStream.range(0, 30).forEach(number -> file(origin, folder, "f" + number, "old")));

        assertThat(roundTrips(() -> {
                    for (Entry folder : world.await(east.volume.list(WINDOWS, find(east, "top"), 0, 100))
                            .entries()) {
                        for (Entry entry : world.await(east.volume.list(WINDOWS, folder.inode(), 0, 100))
                                .entries()) {
                            InodeId file = world.await(calls(east).find(WINDOWS, folder.inode(), entry.name()))
                                    .inode()
                                    .id();
                            Claim.Open open = open(east, file, deletes ? DELETE : WRITE, 0);
                            mutate(
                                    east,
                                    through(open),
                                    deletes
                                            ? new Mutation.Remove(folder.inode(), entry.name(), false)
                                            : writing(file, 0, "new"));
                            close(east, file, open);
                        }
                    }
                }))
                .isLessThanOrEqualTo(25);
    }

    private void move(InodeId file, Mutation mutation) {
        Claim.Open open = open(east, file, DELETE, 0);
        mutate(east, on(TERMS.through(open.owner().name()).about(file)), mutation);
        close(east, file, open);
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void aNewFileIsOpenFromItsFirstMoment(int home, int other) {
        Claim.Open open = claim(READ | WRITE, READ | WRITE);
        InodeId file = mutate(
                        site(home),
                        on(TERMS.opening(open)),
                        Mutation.Create.of(InodeId.ROOT, Bytes.of("f"), FileType.FILE, 0644))
                .subject()
                .id();

        refused(Failure.SHARE_DENIED, () -> open(site(other), file, READ, 0));
        close(site(home), file, open);
        open(site(other), file, READ, 0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aFileMadeDuringACachesGraceDeniesOthersUntilItsCloseAndNoLonger(boolean inHeldFolder) {
        InodeId folder = inHeldFolder ? make(east, InodeId.ROOT, "d", FileType.DIRECTORY) : InodeId.ROOT;
        east.kill(true);
        east.start();
        pass(5);
        Claim.Open open = claim(READ | WRITE, READ | WRITE);
        InodeId file = mutate(
                        east, on(TERMS.opening(open)), Mutation.Create.of(folder, Bytes.of("f"), FileType.FILE, 0644))
                .subject()
                .id();
        pass(2);
        refused(Failure.LOCKED, () -> write(west, file, 0, "x"));
        close(east, file, open);
        write(west, file, 0, "x");
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void aDoomedFileGoesAtItsLastCloseAtAnySite(int home, int other) {
        InodeId file = readEverywhere();
        Claim.Open reader = open(site(other), file, READ, 0);
        Caller settling = new Caller(
                7,
                7,
                List.of(),
                SMB,
                0,
                TERMS.and(Terms.Rule.IF_CLOSED).and(Terms.Rule.IF_DOOMED).about(file));
        set(site(home), file, new NewWindowsAttributes(null, null, null, null, true));

        refused(Failure.IN_USE, () -> mutate(site(home), settling, removing("f")));
        refused(Failure.SHARE_DENIED, () -> openOverNfs(site(other), file, READ));
        refused(Failure.ACCESS_DENIED, () -> write(site(other), file, 0, "lost"));
        close(site(other), file, reader);
        mutate(site(other), settling, removing("f"));
        refused(Failure.NO_SUCH_NAME, () -> find(site(home), "f"));
    }

    @Test
    void aDoomedFileThatNfsHasRenamedIsKeptFromWhoeverSawItDoomed() {
        InodeId file = readEverywhere();
        set(east, file, new NewWindowsAttributes(null, null, null, null, true));
        mutate(west, new Mutation.Rename(InodeId.ROOT, Bytes.of("f"), InodeId.ROOT, Bytes.of("kept")));

        Caller settling = Caller.ROOT.on(
                TERMS.and(Terms.Rule.IF_CLOSED).and(Terms.Rule.IF_DOOMED).about(file), 0);
        refused(Failure.IN_USE, () -> mutate(east, settling, removing("kept")));
        assertThat(read(origin, find(origin, "kept"))).isEqualTo("0123456789");
    }

    @Test
    void aSmallCopyWithinASparseFileKeepsTheLease() {
        InodeId file = sparse(east, "f", 8192);
        write(east, file, 0, "data");
        Claim.Open open = open(east, file, READ | WRITE, 0);
        var writing = new Lease(east, file, true);

        world.await(east.volume.copy(through(open), new Copy(file, 0, file, 4096, 4)));

        assertThat(writing.recalled).isFalse();
        assertThat(read(west, file, 4096, 4)).isEqualTo("data");
    }

    @Test
    void aReadLeaseOutlastsAReaderElsewhereButNotAWriter() {
        InodeId file = file(east, InodeId.ROOT, "f", "old");
        var reading = new Lease(east, file, false);
        var writing = new Lease(east, file, true);

        read(west, file);
        assertThat(List.of(reading.recalled, writing.recalled)).containsExactly(false, true);
        write(west, file, 0, "new");
        assertThat(reading.recalled).isTrue();
    }

    @ParameterizedTest
    @MethodSource("pairs")
    void aFoldersLeaseIsRecalledForANewName(int home, int other) {
        InodeId folder = make(origin, InodeId.ROOT, "d", FileType.DIRECTORY);
        attributes(site(home), folder);
        var lease = new Lease(site(home), folder, false);

        make(site(other), folder, "f", FileType.FILE);
        assertThat(lease.recalled).isTrue();
    }

    private final class Lease implements ClientDelegation {
        private final Site site;
        private final InodeId file;
        private final boolean write;
        boolean recalled;

        Lease(Site site, InodeId file, boolean write) {
            this.site = site;
            this.file = file;
            this.write = write;
            assertThat(world.await(site.volume.sharing().delegate(this))).isTrue();
        }

        @Override
        public InodeId file() {
            return file;
        }

        @Override
        public Bytes client() {
            return SMB;
        }

        @Override
        public boolean isWrite() {
            return write;
        }

        @Override
        public boolean isLease() {
            return true;
        }

        @Override
        public void recall() {
            recalled = true;
            site.volume.sharing().undelegate(this);
        }
    }
}
