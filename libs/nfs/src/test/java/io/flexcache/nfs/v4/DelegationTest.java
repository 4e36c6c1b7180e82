package io.flexcache.nfs.v4;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;

class DelegationTest extends Version4Test {
    @Test
    void writerWaitsUntilTheReadDelegationIsBackAndTheFileIsThenNotDelegatedAgain() {
        SessionClient reader = client("reader");
        StateId delegation =
                reader.run(atFile().open(Request4.READ, 0)).opened().delegation();
        var write = client("writer").send(atFile().write(StateId.ANONYMOUS, "new"));
        await().until(() -> reader.callbacks.contains(SessionClient.CB_RECALL));
        assertThat(write).isNotDone();

        // The holder first names the opens that it granted itself; the name is not looked up.
        reader.run(request()
                        .at(InodeId.ROOT)
                        .add(
                                Operation.OPEN,
                                out -> delegation
                                        .encode(out.int32(0)
                                                .int32(1)
                                                .zeros(12)
                                                .string("local")
                                                .bool(false)
                                                .int32(2))
                                        .string("renamed meanwhile")))
                .ok();
        reader.run(atFile().add(Operation.DELEGRETURN, delegation::encode)).ok();
        write.join().ok();
        assertThat(reader.run(atFile().open(Request4.READ, 0)).opened().delegation())
                .isNull();
    }

    @Test
    void otherClientSeesTheSizeThatTheWriterHasNotYetSent() {
        SessionClient writer = client("writer");
        assertThat(writer.run(atFile().open(BOTH, 0)).opened().delegation()).isNotNull();
        writer.unsentSize = 77;
        assertThat(writer.run(atFile().get(Attribute.SIZE)).values().int64()).isZero();

        XdrReader seen = client("other")
                .run(atFile().get(Attribute.CHANGE, Attribute.SIZE))
                .values();
        assertThat(seen.int64()).isGreaterThan(volume.inode(file).change());
        assertThat(seen.int64()).isEqualTo(77);
        assertThat(writer.callbacks).containsExactly(SessionClient.CB_GETATTR);
    }

    @Test
    void delegationThatIsKeptPastALeaseIsRevokedAndItsHolderTold() {
        restart(Duration.ofSeconds(3));
        SessionClient holder = client("holder");
        StateId delegation = holder.run(atFile().open(BOTH, 0)).opened().delegation();
        var _ = volume.mutate(Caller.ROOT, new Mutation.SetAttributes(file, NewAttributes.ofMode(0600), null));

        await().atMost(Duration.ofSeconds(30))
                .until(() -> holder.run(atFile().write(delegation, "x")).status == Status.DELEG_REVOKED);
        assertThat(warnings(holder)).isEqualTo(0x40);
        holder.run(request().add(Operation.FREE_STATEID, delegation::encode)).ok();
        assertThat(warnings(holder)).isZero();
    }

    @Test
    void holderThatIsSilentThroughARecallLearnsOfTheRevokeWhenItSpeaksAgain() {
        restart(Duration.ofSeconds(2));
        SessionClient holder = client("holder");
        StateId delegation = holder.run(atFile().open(BOTH, 0)).opened().delegation();
        SessionClient rival = client("rival");
        await().atMost(Duration.ofSeconds(30))
                .until(() -> rival.run(atFile().open(BOTH | NO_DELEGATION, 0)).status == Status.OK);
        await().during(Duration.ofSeconds(1)).until(() -> rival.run(request()).status == Status.OK);
        assertThat(holder.run(atFile().write(delegation, "x")).status).isEqualTo(Status.DELEG_REVOKED);
    }

    @Test
    void recallDoesNotRunOutWhileTheNodeCannotTakeWhatTheHolderMustSendFirst() {
        restart(Duration.ofSeconds(2));
        SessionClient holder = client("holder");
        StateId delegation = holder.run(atFile().open(BOTH, 0)).opened().delegation();
        Request4 localOpen = atFile().add(
                        Operation.OPEN,
                        out -> delegation.encode(out.int32(0)
                                .int32(BOTH)
                                .zeros(12)
                                .string("local")
                                .bool(false)
                                .int32(5)));
        volume.sharing().putOffOpens(true);
        var _ = volume.mutate(Caller.ROOT, new Mutation.SetAttributes(file, NewAttributes.ofMode(0600), null));
        await().during(Duration.ofSeconds(5)).until(() -> holder.run(localOpen).status == Status.DELAY);
        volume.sharing().putOffOpens(false);
        assertThat(lock(holder, holder.run(localOpen).opened().id(), 0, -1)).isEqualTo(Status.OK);
    }

    @Test
    void delegationThatCannotBeBackedAfterARestartComesRecalledAndHoldsGraceUntilItsLocksAreIn() {
        open(client("a"));
        open(client("b"));
        restart(NfsServer.LEASE);
        SessionClient other = arriving("b");
        other.run(atFile().reclaim(0)).ok();
        other.reclaimed();
        SessionClient holder = arriving("a");

        Reply4.Opened reclaimed = holder.run(atFile().reclaim(2)).opened();
        holder.reclaimed();
        assertThat(reclaimed.recalled()).isTrue();
        assertThat(lock(holder, reclaimed.id(), 0, -1)).isEqualTo(Status.OK);
        assertThat(volume.sharing().inGrace()).isTrue();
        assertThat(volume.sharing().reclaimedClients())
                .as("the holder may have data to send")
                .isEqualTo(1);
        holder.run(atFile().add(Operation.DELEGRETURN, reclaimed.delegation()::encode))
                .ok();
        await().until(() -> !volume.sharing().inGrace());
    }

    @Test
    void ownerWhoMayNotWriteCannotTruncateUnderADelegationWithoutAnOpenForWriting() {
        SessionClient holder = client("holder");
        Reply4.Opened opened = holder.run(atFile().open(BOTH, 0)).opened();
        holder.run(atFile().add(
                                Operation.SETATTR,
                                out -> Attribute.encode(
                                                opened.id().encode(out), Set.of(Attribute.MODE, Attribute.OWNER))
                                        .nested(() -> out.int32(0444).string("7"))))
                .ok();
        holder.run(atFile().write(opened.id(), "kept")).ok();
        holder.credential = Credential.of(7, 7);

        assertThat(truncate(holder, opened.delegation())).isEqualTo(Status.DELAY);
        assertThat(volume.inode(file).size()).isEqualTo(4);
        await().until(() -> holder.callbacks.contains(SessionClient.CB_RECALL));
        assertThat(truncate(holder, opened.id())).isEqualTo(Status.OK);
    }

    private Status truncate(SessionClient client, StateId under) {
        return client.run(atFile().add(
                                Operation.SETATTR,
                                out -> Attribute.encode(under.encode(out), Set.of(Attribute.SIZE))
                                        .nested(() -> out.int64(0))))
                .status;
    }

    private int warnings(SessionClient client) {
        XdrReader in = client.run(request()).of(Operation.SEQUENCE);
        in.fixed(32);
        return in.int32();
    }
}
