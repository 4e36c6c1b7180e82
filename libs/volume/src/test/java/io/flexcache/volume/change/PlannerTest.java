package io.flexcache.volume.change;

import static io.flexcache.volume.InodeId.ROOT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.volume.Ace;
import io.flexcache.volume.Acls;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.VolumeException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PlannerTest implements TreeView {
    private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");
    private static final Caller ALICE = new Caller(1000, 100, List.of(101), Bytes.EMPTY);
    private static final Caller BOB = new Caller(2000, 200, List.of(), Bytes.EMPTY);

    private static final int INHERITED = Ace.FILE_INHERIT | Ace.DIRECTORY_INHERIT;
    private static final int READ_WRITE = Ace.READ_DATA | Ace.WRITE_DATA | Ace.APPEND_DATA;

    private final Map<InodeId, Attributes> inodes = new HashMap<>(Map.of(ROOT, Planner.root(NOW)));
    private final Map<List<Object>, Entry> entries = new HashMap<>();
    private final Set<InodeId> read = new HashSet<>();
    private long lastInode = 1;

    @Test
    void linkCountsAndEmptinessHoldThroughRandomChanges() {
        var random = new Random(1);
        int done = 0;
        for (int step = 0; step < 20_000; step++) {
            List<InodeId> alive = inodes.values().stream()
                    .filter(inode -> inode.links() > 0)
                    .map(Attributes::id)
                    .sorted()
                    .toList();
            Supplier<InodeId> any = () -> alive.get(random.nextInt(Math.min(alive.size(), 12)));
            Supplier<Bytes> name = () -> Bytes.of("n" + random.nextInt(3));
            try {
                apply(
                        Caller.ROOT,
                        switch (random.nextInt(5)) {
                            case 0 ->
                                Mutation.Create.of(
                                        any.get(),
                                        name.get(),
                                        random.nextInt(3) == 0 ? FileType.FILE : FileType.DIRECTORY,
                                        0755);
                            case 1 -> new Mutation.Link(any.get(), any.get(), name.get());
                            case 2 -> new Mutation.Remove(any.get(), name.get(), null);
                            default -> new Mutation.Rename(any.get(), name.get(), any.get(), name.get());
                        });
                done++;
            } catch (VolumeException refused) {
                assertThat(refused.failure()).isNotIn(Failure.STALE, Failure.ACCESS_DENIED, Failure.NOT_PERMITTED);
                continue;
            }
            var links = new HashMap<>(Map.of(ROOT, 1));
            walk(ROOT, links);
            assertThat(inodes.values()).allMatch(inode -> inode.links() == links.getOrDefault(inode.id(), 0));
        }
        assertThat(done).isGreaterThan(500);
    }

    private void walk(InodeId directory, Map<InodeId, Integer> links) {
        List<Entry> children = entries.entrySet().stream()
                .filter(e -> e.getKey().getFirst().equals(directory))
                .map(Map.Entry::getValue)
                .toList();
        assertThat(inode(directory).entries()).isEqualTo(children.size());
        links.merge(directory, 1, Integer::sum);
        for (Entry child : children) {
            links.merge(child.inode(), 1, Integer::sum);
            if (child.type() == FileType.DIRECTORY) {
                assertThat(inode(child.inode()).parent()).isEqualTo(directory);
                links.merge(directory, 1, Integer::sum);
                walk(child.inode(), links);
            }
        }
    }

    @Test
    void stickyDirectoryLetsOnlyOwnersRemove() {
        InodeId shared = make(Caller.ROOT, ROOT, "tmp", FileType.DIRECTORY, 01777);
        make(ALICE, shared, "f", FileType.FILE, 0666);
        make(BOB, shared, "g", FileType.FILE, 0666);

        refused(BOB, new Mutation.Remove(shared, Bytes.of("f"), false), Failure.NOT_PERMITTED);
        refused(BOB, new Mutation.Rename(shared, Bytes.of("g"), shared, Bytes.of("f")), Failure.NOT_PERMITTED);
        assertThat(apply(ALICE, new Mutation.Remove(shared, Bytes.of("f"), false))
                        .links())
                .isZero();
    }

    @Test
    void setGidDirectoryPassesOnItsGroup() {
        InodeId project = make(ALICE, ROOT, "p", FileType.DIRECTORY, 02777);

        assertThat(inode(make(BOB, project, "d", FileType.DIRECTORY, 0755)))
                .extracting(Attributes::gid, Attributes::mode, Attributes::topFolder)
                .containsExactly(100, 02755, project);
        assertThat(inode(make(BOB, project, "f", FileType.FILE, 02755)))
                .extracting(Attributes::gid, Attributes::mode)
                .containsExactly(100, 0755);
    }

    @Test
    void writingOrChangingOwnerDropsPrivilege() {
        InodeId program = make(ALICE, ROOT, "f", FileType.FILE, 06777);
        assertThat(apply(Caller.ROOT, write(program, 0, 1)).mode()).isEqualTo(06777);
        assertThat(apply(BOB, write(program, 0, 1)).mode()).isEqualTo(0777);

        apply(ALICE, set(program, NewAttributes.ofMode(06755)));
        assertThat(apply(Caller.ROOT, set(program, owners(1, 1))).mode()).isEqualTo(0755);
    }

    @Test
    void onlyRootGivesAFileAwayAndOnlyItsOwnerChoosesItsTimes() {
        InodeId file = make(ALICE, ROOT, "f", FileType.FILE, 0666);

        refused(ALICE, set(file, owners(2000, null)), Failure.NOT_PERMITTED);
        refused(ALICE, set(file, owners(null, 200)), Failure.NOT_PERMITTED);
        refused(BOB, set(file, NewAttributes.ofMode(0777)), Failure.NOT_PERMITTED);
        refused(BOB, set(file, modifiedAt(new NewAttributes.Time.At(Instant.EPOCH))), Failure.NOT_PERMITTED);
        assertThat(apply(ALICE, set(file, owners(1000, 101))).gid()).isEqualTo(101);
        assertThat(apply(ALICE, set(file, modifiedAt(new NewAttributes.Time.At(Instant.EPOCH))))
                        .modified())
                .isEqualTo(Instant.EPOCH);
        assertThat(apply(BOB, set(file, modifiedAt(new NewAttributes.Time.Now())))
                        .modified())
                .isEqualTo(NOW);
    }

    @Test
    void ownerWritesWhateverTheModeAndSizesStayInRange() {
        InodeId file = make(ALICE, ROOT, "f", FileType.FILE, 0444);

        refused(BOB, write(file, 0, 1), Failure.ACCESS_DENIED);
        refused(ALICE, write(file, Long.MAX_VALUE - 1, 2), Failure.FILE_TOO_LARGE);
        assertThat(apply(ALICE, write(file, Long.MAX_VALUE - 2, 2)))
                .extracting(Attributes::size, Attributes::usedBytes)
                .containsExactly(Long.MAX_VALUE, 2L);
        assertThat(apply(ALICE, new Mutation.Deallocate(file, 0, 100)).usedBytes())
                .isEqualTo(2);
    }

    @Test
    void changeCounterRisesWithinItsEpochThoughTheClockStands() {
        InodeId file = make(ALICE, ROOT, "f", FileType.FILE, 0644);
        inodes.put(
                file,
                inode(file).edit().change(3 * Attributes.CHANGE_EPOCH_STEP).build());
        long first = apply(ALICE, write(file, 0, 1)).change();

        assertThat(first).isEqualTo(3 * Attributes.CHANGE_EPOCH_STEP + NOW.toEpochMilli() * 1000);
        assertThat(apply(ALICE, write(file, 0, 1)).change()).isEqualTo(first + 1);
    }

    @Test
    void refusedCreateReadsOnlyItsDirectoryAndTakesNoNumber() {
        InodeId closed = make(ALICE, ROOT, "d", FileType.DIRECTORY, 0755);
        InodeId last = make(ALICE, closed, "f", FileType.FILE, 0644);
        read.clear();

        refused(ALICE, Mutation.Create.of(closed, Bytes.of("f"), FileType.FILE, 0644), Failure.EXISTS);
        refused(BOB, Mutation.Create.of(closed, Bytes.of("g"), FileType.FILE, 0644), Failure.ACCESS_DENIED);
        refused(ALICE, Mutation.Create.of(closed, Bytes.of("a/b"), FileType.FILE, 0644), Failure.INVALID);
        refused(
                ALICE,
                Mutation.Create.of(closed, Bytes.of("x".repeat(256)), FileType.FILE, 0644),
                Failure.NAME_TOO_LONG);
        assertThat(read).containsExactly(closed);
        assertThat(lastInode).isEqualTo(last.value());
    }

    @Test
    void aclIsInheritedAndChmodMasksIt() {
        InodeId directory = make(ALICE, ROOT, "d", FileType.DIRECTORY, 0700);
        List<Ace> acl = List.of(
                new Ace(Ace.ALLOW, 0, ~0, Ace.OWNER),
                new Ace(Ace.ALLOW, Ace.FILE_INHERIT, Ace.READ_DATA | Ace.WRITE_DATA, Bytes.of("2000")));
        apply(ALICE, set(directory, new NewAttributes(null, null, null, null, null, null, acl)));
        InodeId file = make(ALICE, directory, "f", FileType.FILE, 0660);
        assertThat(apply(BOB, write(file, 0, 1)).size()).isOne();

        Attributes masked = apply(ALICE, set(file, NewAttributes.ofMode(0640)));
        refused(BOB, write(file, 0, 1), Failure.ACCESS_DENIED);
        assertThat(Permissions.allows(BOB, masked, Ace.READ_DATA)).isTrue();
    }

    private InodeId sharedFolder(Ace... more) {
        InodeId directory = make(ALICE, ROOT, "shared", FileType.DIRECTORY, 0700);
        var acl = new ArrayList<>(List.of(
                new Ace(Ace.ALLOW, 0, ~0, Ace.OWNER),
                new Ace(Ace.ALLOW, INHERITED, READ_WRITE | Ace.EXECUTE, Bytes.of("2000"))));
        acl.addAll(List.of(more));
        apply(ALICE, set(directory, new NewAttributes(null, null, null, null, null, null, acl)));
        return directory;
    }

    private Attributes makeUnderUmask(InodeId directory, FileType type, int mode, int umask) {
        var attributes = new NewAttributes(mode & ~umask, null, null, null, null, null, null, mode);
        return apply(
                ALICE,
                new Mutation.Create(
                        directory,
                        Bytes.of(type.name()),
                        type,
                        attributes,
                        Mutation.IfExists.FAIL,
                        Bytes.EMPTY,
                        Bytes.EMPTY,
                        0));
    }

    @Test
    void modeMasksAnEntryWithoutDestroyingItOrAddingToIt() {
        InodeId file = make(
                ALICE,
                sharedFolder(new Ace(Ace.ALLOW, INHERITED, Ace.READ_DATA, Bytes.of("3000"))),
                "f",
                FileType.FILE,
                0600);
        refused(BOB, write(file, 0, 1), Failure.ACCESS_DENIED);
        assertThat(Acls.effective(inode(file))).contains(new Ace(Ace.ALLOW, 0, 0, Bytes.of("2000")));
        apply(ALICE, set(file, NewAttributes.ofMode(0640)));
        refused(BOB, write(file, 0, 1), Failure.ACCESS_DENIED);
        apply(ALICE, set(file, NewAttributes.ofMode(0664)));
        assertThat(apply(BOB, write(file, 0, 1)).size()).isOne();
        assertThat(Acls.effective(inode(file)))
                .contains(
                        new Ace(Ace.ALLOW, 0, READ_WRITE, Bytes.of("2000")),
                        new Ace(Ace.ALLOW, 0, Ace.READ_DATA, Bytes.of("3000")));
    }

    @Test
    void umaskDoesNotCutInheritedEntriesAndStillHoldsForThoseWhomTheyDoNotName() {
        InodeId directory =
                makeUnderUmask(sharedFolder(), FileType.DIRECTORY, 0777, 022).id();
        make(BOB, directory, "his", FileType.FILE, 0644);
        Attributes file = makeUnderUmask(directory, FileType.FILE, 0666, 022);
        assertThat(file.mode()).isEqualTo(0644);
        assertThat(Permissions.allows(BOB, file, Ace.WRITE_DATA)).isTrue();
        assertThat(Permissions.allows(BOB, file, Ace.EXECUTE)).isFalse();
        assertThat(makeUnderUmask(ROOT, FileType.FILE, 0666, 027).mode()).isEqualTo(0640);
    }

    @Test
    void inheritedEntriesForGroupAndOthersTakeTheUmasksPlace() {
        InodeId directory = sharedFolder(
                new Ace(Ace.ALLOW, INHERITED | Ace.IS_GROUP, READ_WRITE | Ace.EXECUTE, Ace.GROUP),
                new Ace(Ace.ALLOW, INHERITED, Ace.READ_ATTRIBUTES, Ace.EVERYONE));
        assertThat(makeUnderUmask(directory, FileType.FILE, 0666, 022).mode()).isEqualTo(0660);
        Attributes own = makeUnderUmask(directory, FileType.DIRECTORY, 0700, 022);
        assertThat(own.mode()).isEqualTo(0700);
        assertThat(Permissions.allows(BOB, own, Ace.READ_DATA)).isFalse();
    }

    @Test
    void everyModeSurvivesBeingWrittenAsAnAcl() {
        assertThat(IntStream.range(0, 01000))
                .allMatch(mode -> Acls.modeOf(Acls.withMode(List.of(), mode, true)) == mode);
    }

    @Test
    void extendedAttributesAreBoundedTogether() {
        InodeId file = make(ALICE, ROOT, "f", FileType.FILE, 0644);
        Bytes half = Bytes.of(new byte[Planner.MAX_XATTR_BYTES / 2]);
        apply(ALICE, new Mutation.SetXattr(file, Bytes.of("a"), half, Mutation.IfExists.FAIL));
        apply(ALICE, new Mutation.SetXattr(file, Bytes.of("a"), half, Mutation.IfExists.REQUIRE));

        refused(
                ALICE,
                new Mutation.SetXattr(file, Bytes.of("b"), half, Mutation.IfExists.USE),
                Failure.XATTR_TOO_LARGE);
    }

    @Override
    public Attributes inode(InodeId id) {
        read.add(id);
        return inodes.get(id);
    }

    @Override
    public Optional<Entry> entry(InodeId directory, Bytes name) {
        return Optional.ofNullable(entries.get(List.of(directory, name)));
    }

    @Override
    public InodeId allocate() {
        return new InodeId(++lastInode);
    }

    private Attributes apply(Caller caller, Mutation mutation) {
        Plan plan = Planner.plan(this, caller, mutation, NOW);
        for (Effect effect : plan.effects()) {
            switch (effect) {
                case Effect.PutInode(Attributes inode) -> inodes.put(inode.id(), inode);
                case Effect.AddEntry(InodeId directory, Entry entry) ->
                    assertThat(entries.put(List.of(directory, entry.name()), entry))
                            .isNull();
                case Effect.RemoveEntry(InodeId directory, Bytes name) ->
                    assertThat(entries.remove(List.of(directory, name))).isNotNull();
                case Effect.WriteData _, Effect.PunchHole _ -> {}
            }
        }
        return plan.outcome().subject();
    }

    private void refused(Caller caller, Mutation mutation, Failure failure) {
        assertThatThrownBy(() -> apply(caller, mutation))
                .extracting(VolumeException::failureOf)
                .isEqualTo(failure);
    }

    private InodeId make(Caller caller, InodeId directory, String name, FileType type, int mode) {
        return apply(caller, Mutation.Create.of(directory, Bytes.of(name), type, mode))
                .id();
    }

    private static Mutation write(InodeId file, long offset, int length) {
        return new Mutation.Write(file, offset, ByteBuffer.allocate(length));
    }

    private static Mutation set(InodeId inode, NewAttributes attributes) {
        return new Mutation.SetAttributes(inode, attributes, null);
    }

    private static NewAttributes owners(Integer uid, Integer gid) {
        return new NewAttributes(null, uid, gid, null, null, null, null);
    }

    private static NewAttributes modifiedAt(NewAttributes.Time time) {
        return new NewAttributes(null, null, null, null, null, time, null);
    }
}
