package io.flexcache.smb.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.identity.map.Identities;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.security.Descriptor.Item;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.Terms;
import io.flexcache.volume.change.Planner;
import io.flexcache.volume.change.TreeView;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DescriptorsTest {
    private static final Caller ANN = new Caller(1001, 100, List.of(), Bytes.EMPTY);
    private static final Caller BOB = new Caller(1002, 200, List.of(), Bytes.EMPTY);
    private static final String ANN_SID = "S-1-22-1-1001";
    private static final String BOB_SID = "S-1-22-1-1002";
    private static final int BOTH = Ace.FILE_INHERIT | Ace.DIRECTORY_INHERIT;

    private final Descriptors descriptors = new Descriptors(Identities.NONE);
    private final Map<InodeId, Attributes> inodes = new HashMap<>(Map.of(InodeId.ROOT, Planner.root(Instant.EPOCH)));

    private Attributes apply(Caller caller, Mutation mutation) {
        TreeView tree = new TreeView() {
            @Override
            public Attributes inode(InodeId id) {
                return inodes.get(id);
            }

            @Override
            public Optional<Entry> entry(InodeId directory, Bytes name) {
                return Optional.empty();
            }

            @Override
            public InodeId allocate() {
                return new InodeId(inodes.size() + 1);
            }
        };
        Outcome outcome = Planner.plan(tree, caller, mutation, Instant.EPOCH).outcome();
        inodes.putAll(outcome.after());
        return outcome.subject();
    }

    private Attributes create(Caller caller, Attributes parent, FileType type, NewAttributes wanted) {
        return apply(
                caller,
                new Mutation.Create(
                        parent.id(),
                        Bytes.of("name"),
                        type,
                        wanted,
                        Mutation.IfExists.FAIL,
                        Bytes.EMPTY,
                        Bytes.EMPTY,
                        0));
    }

    private Attributes create(Caller caller, Attributes parent, FileType type) {
        return create(caller, parent, type, descriptors.forNew(caller, parent, type == FileType.DIRECTORY, null));
    }

    private Attributes anns(FileType type, List<Item> list) {
        return set(
                ANN,
                create(ANN, inodes.get(InodeId.ROOT), type),
                Descriptors.DACL,
                new Descriptor(Control.DACL_PRESENT, null, null, list));
    }

    private Attributes set(Caller caller, Attributes inode, int parts, Descriptor descriptor) {
        return apply(
                caller,
                new Mutation.SetAttributes(
                        inode.id(),
                        descriptors.write(caller, inode, parts, ByteBuffer.wrap(descriptor.encode())),
                        null));
    }

    private Descriptor read(Attributes inode) {
        return Descriptor.decode(
                ByteBuffer.wrap(descriptors.read(inode, Descriptors.OWNER | Descriptors.GROUP | Descriptors.DACL)));
    }

    private static Item allow(int flags, int mask, String sid) {
        return new Item(Ace.ALLOW, flags, mask, sid);
    }

    @Test
    void aListComesBackAsItWasSetAndBindsNfsToo() {
        List<Item> list = List.of(
                new Item(Ace.DENY, 0, AccessMask.WRITE_DATA, BOB_SID),
                allow(BOTH, AccessMask.ALL, ANN_SID),
                allow(BOTH | Ace.INHERIT_ONLY, AccessMask.ALL, Sid.CREATOR_OWNER),
                allow(Item.INHERITED, AccessMask.READING, "S-1-5-21-1-2-3-4294967295"),
                allow(0, AccessMask.READING | AccessMask.WRITING, "S-1-5-11"));
        Attributes folder = anns(FileType.DIRECTORY, list);

        assertThat(read(folder).list()).isEqualTo(list);
        assertThat(read(folder).owner()).isEqualTo(ANN_SID);
        assertThat(folder.mode()).isEqualTo(0700);
        assertThat(Permissions.allows(BOB, folder, Ace.READ_DATA)).isTrue();
        assertThat(Permissions.allows(BOB, folder, Ace.WRITE_DATA)).isFalse();
        assertThat(Permissions.allows(new Caller(65_534, 65_534, List.of(), Bytes.EMPTY), folder, Ace.READ_DATA))
                .isFalse();
    }

    @Test
    void anEmptyListShutsAllOutAndNoListLetsAllIn() {
        Attributes shut = anns(FileType.FILE, List.of());
        Attributes open = anns(FileType.FILE, null);

        assertThat(read(shut).list()).isEmpty();
        assertThat(Rights.of(BOB, shut)).isZero();
        assertThat(Rights.of(ANN, shut)).isEqualTo(AccessMask.READ_CONTROL | AccessMask.WRITE_DAC);
        assertThat(read(open).list()).isNull();
        assertThat(Rights.of(BOB, open)).isEqualTo(AccessMask.ALL);
    }

    @Test
    void anEntryForTheOwnersRightsIsAllThatTheOwnerHas() {
        Attributes file = anns(
                FileType.FILE,
                List.of(allow(0, AccessMask.READ_DATA, "S-1-3-4"), allow(0, AccessMask.ALL, Sid.CREATOR_OWNER)));

        assertThat(Rights.of(ANN, file)).isEqualTo(AccessMask.READ_DATA);
        assertThat(Rights.of(BOB, file)).isZero();
    }

    @Test
    void aNewFileKeepsAnEntryForItsFoldersOwnerAndGivesTheCreatorsToItsOwn() {
        Attributes folder = anns(
                FileType.DIRECTORY,
                List.of(
                        allow(BOTH, AccessMask.READING, ANN_SID),
                        allow(BOTH | Ace.INHERIT_ONLY, AccessMask.GENERIC_ALL, Sid.CREATOR_OWNER),
                        allow(0, AccessMask.ALL, Sid.EVERYONE)));

        assertThat(read(create(BOB, folder, FileType.FILE)).list())
                .containsExactly(allow(0, AccessMask.READING, ANN_SID), allow(0, AccessMask.ALL, BOB_SID));
        Attributes overNfs = create(BOB, folder, FileType.FILE, NewAttributes.ofMode(0640));
        assertThat(Rights.of(ANN, overNfs)).isEqualTo(AccessMask.READING | AccessMask.EXECUTE);
    }

    @Test
    void aModeGivesWhatWindowsProgramsAskForAndAChmodBindsThem() {
        Attributes file = create(ANN, inodes.get(InodeId.ROOT), FileType.FILE);

        assertThat(Rights.of(ANN, file)).isEqualTo(AccessMask.ALL & ~AccessMask.DELETE);
        assertThat(Rights.of(BOB, file)).isEqualTo(AccessMask.READING | AccessMask.EXECUTE);
        Attributes shared = anns(FileType.FILE, List.of(allow(0, AccessMask.ALL, BOB_SID)));
        assertThat(Rights.of(BOB, apply(ANN, new Mutation.SetAttributes(shared.id(), NewAttributes.ofMode(0600), null)))
                        & (AccessMask.READ_DATA | AccessMask.WRITE_DATA))
                .isZero();
    }

    @Test
    void aFileCanBeTakenButNotGivenAndItsEntriesStayWithThoseTheyName() {
        List<Item> list = List.of(allow(0, AccessMask.READING, ANN_SID), allow(0, AccessMask.WRITE_OWNER, BOB_SID));
        Attributes file = anns(FileType.FILE, list);
        var toBob = new Descriptor(0, BOB_SID, null, null);

        assertThatThrownBy(() -> set(ANN, file, Descriptors.OWNER, toBob)).hasMessage(Status.INVALID_OWNER.name());
        Attributes taken = set(BOB.on(Terms.POSIX, Ace.WRITE_OWNER), file, Descriptors.OWNER, toBob);
        assertThat(taken.uid()).isEqualTo(BOB.uid());
        assertThat(read(taken).list()).isEqualTo(list);
    }

    @Test
    void aDamagedDescriptorIsRefusedOrIsOneThatCanBeStoredAndReadBack() {
        byte[] sound = new Descriptor(
                        Control.DACL_PRESENT,
                        ANN_SID,
                        "S-1-22-2-100",
                        List.of(allow(BOTH, AccessMask.ALL, ANN_SID), allow(0, 1, "S-1-5-32-545")))
                .encode();
        Attributes folder = create(ANN, inodes.get(InodeId.ROOT), FileType.DIRECTORY);
        var random = new Random(1);
        int refused = 0;
        for (int round = 0; round < 20_000; round++) {
            byte[] damaged =
                    Arrays.copyOf(sound, random.nextInt(8) == 0 ? 1 + random.nextInt(sound.length) : sound.length);
            random.ints(1 + random.nextInt(3), 0, damaged.length).forEach(at -> damaged[at] = (byte) random.nextInt());
            try {
                NewAttributes wanted = descriptors.write(
                        Caller.ROOT, folder, Descriptors.OWNER | Descriptors.DACL, ByteBuffer.wrap(damaged));
                assertThat(read(apply(Caller.ROOT, new Mutation.SetAttributes(folder.id(), wanted, null)))
                                .owner())
                        .isNotNull();
            } catch (Refusal _) {
                refused++;
            }
        }
        assertThat(refused).isBetween(1000, 19_000);
    }

    @Test
    void whoIsDeniedReadingOrWritingGetsNothingThatComesWithIt() {
        var colleague = new Caller(1003, ANN.gid(), List.of(), Bytes.EMPTY);
        int implied = AccessMask.EXECUTE | AccessMask.READ_EA | AccessMask.WRITE_EA | AccessMask.WRITE_ATTRIBUTES;
        Attributes file = create(ANN, inodes.get(InodeId.ROOT), FileType.FILE, NewAttributes.ofMode(0606));

        assertThat(Rights.of(BOB, file) & implied).isEqualTo(implied);
        assertThat(Rights.of(colleague, file))
                .isEqualTo(AccessMask.READ_ATTRIBUTES | AccessMask.READ_CONTROL | AccessMask.SYNCHRONIZE);
        assertThat(Rights.of(colleague, set(ANN, file, Descriptors.DACL, read(file))) & implied)
                .as("once Windows has saved the list that it was shown")
                .isZero();
    }
}
