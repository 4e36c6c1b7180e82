package io.flexcache.nfs.v4;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Acls;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.sharing.Claim;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** What an open grants, and what a new file is given. */
class PermissionsTest extends Version4Test {
    private static final int WRITE = Claim.Open.WRITE;

    private SessionClient user(String client, int uid) {
        SessionClient user = arriving(client);
        user.credential = Credential.of(uid, uid);
        return user;
    }

    /** As root at the same machine would, so that no delegation is recalled. */
    private void giveAway(SessionClient through, int uid) {
        Credential before = through.credential;
        through.credential = Credential.of(0, 0);
        through.run(set(
                        StateId.ANONYMOUS,
                        Set.of(Attribute.MODE, Attribute.OWNER),
                        out -> out.int32(0600).string("" + uid)))
                .ok();
        through.credential = before;
    }

    private Request4 set(StateId state, Set<Attribute> attributes, Consumer<XdrWriter> values) {
        return atFile().add(
                        Operation.SETATTR,
                        out -> Attribute.encode(state.encode(out), attributes).nested(() -> values.accept(out)));
    }

    private Request4 read(StateId state) {
        return atFile().add(Operation.READ, out -> state.encode(out).int64(0).int32(10));
    }

    @Test
    void openKeepsItsAccessAfterTheFileIsGivenAway() {
        SessionClient user = user("a", 1000).reclaimed();
        StateId open = open(user);
        StateId locks = StateId.decode(
                user.run(atFile().lock(open, 2, false, 0, 1)).ok().of(Operation.LOCK));
        giveAway(user, 2000);
        user.run(atFile().write(open, "late")).ok();
        user.run(atFile().write(locks, "later")).ok();
        user.run(read(open)).ok();
        user.run(atFile().add(
                                Operation.ALLOCATE,
                                out -> open.encode(out).int64(0).int64(9)))
                .ok();
        user.run(set(
                        open,
                        Set.of(Attribute.SIZE, Attribute.TIME_MODIFY_SET),
                        out -> out.int64(3).bool(false)))
                .ok();
        assertThat(volume.inode(file).size()).isEqualTo(3);
    }

    @Test
    void openGrantsNothingMoreAndNothingToAnotherUser() {
        SessionClient user = user("a", 1000).reclaimed();
        StateId open = open(user);
        giveAway(user, 2000);
        assertThat(user.run(atFile().write(StateId.ANONYMOUS, "x")).status).isEqualTo(Status.ACCESS);
        assertThat(user.run(atFile().open(BOTH, 0)).status).isEqualTo(Status.ACCESS);
        assertThat(user.run(set(
                                open,
                                Set.of(Attribute.SIZE, Attribute.MODE),
                                out -> out.int64(0).int32(0666)))
                        .status)
                .isEqualTo(Status.PERM);
        user.credential = Credential.of(3000, 3000);
        assertThat(user.run(atFile().write(open, "x")).status).isEqualTo(Status.ACCESS);
    }

    @Test
    void openToWriteAFileThatMayNotBeReadDoesNotRevealIt() {
        volume.mutate(Caller.ROOT, new Mutation.SetAttributes(file, NewAttributes.ofMode(0622), null))
                .join();
        SessionClient user = user("a", 1000).reclaimed();
        Reply4.Opened opened = user.run(atFile().open(WRITE, 0)).opened();
        assertThat(opened.delegation()).isNull();
        assertThat(user.run(read(opened.id())).status).isEqualTo(Status.ACCESS);
    }

    @Test
    void writerUnderADelegationKeepsItsAccessToo() {
        SessionClient user = user("a", 1000).reclaimed();
        StateId delegation = user.run(atFile().open(BOTH, 0)).opened().delegation();
        giveAway(user, 2000);
        user.run(atFile().write(delegation, "late")).ok();
    }

    @Test
    void openOfAFileThatWasGivenAwayIsReclaimed() {
        SessionClient before = user("a", 1000).reclaimed();
        open(before);
        giveAway(before, 2000);
        restart(NfsServer.LEASE);
        user("a", 1000).run(atFile().reclaim(0).write(StateId.CURRENT, "late")).ok();
    }

    @Test
    void reclaimIsNoWayAroundSquashing() {
        SessionClient before = user("a", 1000).reclaimed();
        open(before);
        giveAway(before, 0);
        restart(NfsServer.LEASE);
        server.update(Export.of("/vol", "root", false, List.of()));
        assertThat(user("a", 1000).run(atFile().reclaim(0)).status).isEqualTo(Status.ACCESS);
    }

    private Request4 mkdir(InodeId in, Set<Attribute> attributes, Consumer<XdrWriter> values) {
        return request()
                .at(in)
                .add(
                        Operation.CREATE,
                        out -> Attribute.encode(
                                        out.int32(FileType.DIRECTORY.code()).string("new"), attributes)
                                .nested(() -> values.accept(out)));
    }

    @Test
    void umaskThatComesApartFromTheModeSparesInheritedEntries() {
        InodeId shared = make("shared", FileType.DIRECTORY, 0777);
        var entry = new Ace(Ace.ALLOW, Ace.FILE_INHERIT, Ace.WRITE_DATA, Bytes.of("1001"));
        volume.mutate(
                        Caller.ROOT,
                        new Mutation.SetAttributes(
                                shared, new NewAttributes(null, null, null, null, null, null, List.of(entry)), null))
                .join();
        Request4 create = request().at(shared).add(Operation.OPEN, out -> {
            out.int32(0).int32(BOTH).zeros(12).string("opener").bool(true).int32(0);
            Attribute.encode(out, Set.of(Attribute.MODE_UMASK))
                    .nested(() -> out.int32(0666).int32(022))
                    .int32(0)
                    .string("new");
        });
        client("a").run(create).ok();
        Attributes made = volume.lookup(Caller.ROOT, shared, Bytes.of("new")).join();
        assertThat(made.mode()).isEqualTo(0644);
        assertThat(Acls.effective(made)).contains(new Ace(Ace.ALLOW, 0, Ace.WRITE_DATA, Bytes.of("1001")));
    }

    @Test
    void umaskIsForCreationOnlyAndComesWithNoOtherMode() {
        SessionClient client = client("a");
        Set<Attribute> umask = Set.of(Attribute.MODE_UMASK);
        assertThat(List.of(
                        set(StateId.ANONYMOUS, umask, out -> out.int32(0666).int32(022)),
                        atFile().get(Attribute.MODE_UMASK),
                        mkdir(InodeId.ROOT, umask, out -> out.int32(0777).int32(01022)),
                        mkdir(
                                InodeId.ROOT,
                                Set.of(Attribute.MODE, Attribute.MODE_UMASK),
                                out -> out.int32(0755).int32(0777).int32(022))))
                .allMatch(request -> client.run(request).status == Status.INVAL);
    }
}
