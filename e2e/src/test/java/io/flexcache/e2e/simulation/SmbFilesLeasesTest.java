package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.simulation.SmbMachine.Break;
import io.flexcache.e2e.simulation.SmbMachine.Call;
import io.flexcache.e2e.simulation.SmbMachine.Handle;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.lease.Caching;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** No client caches what another, at any site, has changed. */
class SmbFilesLeasesTest extends SmbFilesStory {
    @Test
    void anOpenWaitsUntilTheCachedWritesAreIn() {
        folder(east, "d");
        SmbMachine first = machine(east);
        SmbMachine second = machine(east);
        Handle cached = first.open(SmbCreate.of("d\\f").lease(1, RWH));
        assertThat(first.open(SmbCreate.of("d\\F").lease(1, RWH)).lease()).isEqualTo(RWH);

        Call waiting = second.create(SmbCreate.of("d\\f").lease(2, RWH));
        assertThat(breaks(first)).containsExactly(new Break(1, RWH, RH));
        first.ask(SmbMessage.write(cached, 0, "cached"));
        assertThat(first.send(SmbMessage.acknowledge(1, RWH)).status()).isEqualTo(Status.REQUEST_NOT_ACCEPTED);
        assertThat(waiting.reply).isNotDone();
        first.ask(SmbMessage.acknowledge(1, RH));
        assertThat(waiting.handle().lease()).isEqualTo(RH);
        assertThat(read(second, waiting.handle())).isEqualTo("cached");

        first.ask(SmbMessage.write(cached, 0, "again"));
        assertThat(breaks(second)).containsExactly(new Break(2, RH, 0));
        assertThat(breaks(first)).isEmpty();
    }

    @Test
    void aSilentClientLosesItsLeaseAfter35SecondsAndAWaitingOpenCanBeCancelled() {
        SmbMachine silent = machine(origin);
        silent.open(SmbCreate.of("f").lease(1, RWH));
        Call patient = machine(origin).create(SmbCreate.of("f"));
        Call impatient = machine(origin).create(SmbCreate.of("f"));
        pass(30);
        impatient.cancel();
        assertThat(impatient.status()).isEqualTo(Status.CANCELLED);
        assertThat(patient.reply).isNotDone();
        pass(10);
        assertThat(patient.reply).isCompletedWithValueMatching(reply -> reply.status() == Status.SUCCESS);
        assertThat(silent.send(SmbMessage.acknowledge(1, RH)).status()).isEqualTo(Status.UNSUCCESSFUL);
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "0, 1", "1, 0", "1, 1", "1, 2", "3, 1"})
    void aWriteByNfsAtAnySiteWaitsForTheBreak(int home, int other) {
        InodeId file = file(origin, InodeId.ROOT, "f", "old");
        SmbMachine reader = machine(site(home));
        Handle handle = reader.open(SmbCreate.reading("f").lease(1, RH));
        assertThat(handle.lease()).isEqualTo(RH);
        var write = insist(() -> site(other).volume.mutate(Caller.ROOT, writing(file, 0, "new")));
        assertThat(breaks(reader)).containsExactly(new Break(1, RH, 0));
        assertThat(write).isNotDone();
        reader.ask(SmbMessage.acknowledge(1, 0));
        world.await(write);
        assertThat(read(reader, handle)).isEqualTo("new");
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "0, 1", "1, 0", "1, 2", "1, 3"})
    void aHandleThatIsOnlyCachedIsInNobodysWay(int home, int other) {
        folder(site(home), "d");
        SmbMachine editor = machine(site(home));
        Handle saved = editor.open(SmbCreate.of("d\\f").sharing(READ).lease(1, RWH));
        assertThat(saved.lease()).isEqualTo(RWH);
        SmbMachine viewer = machine(site(other));
        Call view = viewer.create(SmbCreate.reading("d\\f").sharing(READ));
        assertThat(breaks(editor)).singleElement().matches(told -> (told.to() & Caching.HANDLE) == 0);
        editor.ask(SmbMessage.write(saved, 0, "saved"));
        editor.close(saved);
        assertThat(read(viewer, view.handle())).isEqualTo("saved");
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "1, 0", "1, 2", "3, 1"})
    void norIsOneThatWasOpenedForWritingBesideOtherReaders(int home, int other) {
        InodeId file = file(origin, InodeId.ROOT, "f", "old");
        read(site(other), file);
        SmbMachine editor = machine(site(home));
        Handle cached = editor.open(SmbCreate.of("f").lease(1, RH));
        Call view = machine(site(other)).create(SmbCreate.reading("f").sharing(READ));
        if ((cached.lease() & Caching.HANDLE) == 0) {
            assertThat(view.status()).as("while the handle is really in use").isEqualTo(Status.SHARING_VIOLATION);
        } else {
            assertThat(breaks(editor)).hasSize(1);
            editor.close(cached);
            assertThat(view.status()).isEqualTo(Status.SUCCESS);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "1, 0", "1, 1", "1, 2"})
    void aDirectoryLeaseIsBrokenByAWriteToAListedChild(int home, int other) {
        InodeId child = file(origin, folder(origin, "d"), "f", "old");
        SmbMachine lister = machine(site(home));
        Handle directory = lister.open(SmbCreate.reading("d").lease(1, RWH));
        assertThat(directory.lease()).isEqualTo(RH);
        assertThat(names(lister.ask(SmbMessage.list(directory, "*", 4096)), 60)).containsExactly(".", "..", "f");
        assertThat(breaks(lister)).isEmpty();
        var write = insist(() -> site(other).volume.mutate(Caller.ROOT, writing(child, 0, "longer")));
        assertThat(breaks(lister)).containsExactly(new Break(1, RH, 0));
        lister.close(directory);
        assertThat(world.await(write).subject().size()).isEqualTo(6);
    }

    @Test
    void aDirectoryLeaseSurvivesOnlyItsOwnClientsChanges() {
        folder(east, "d");
        SmbMachine owner = machine(east);
        owner.open(SmbCreate.reading("d").lease(1, RH));
        owner.ask(SmbMessage.write(owner.open(SmbCreate.of("d\\mine").lease(2, RWH, 1)), 0, "x"));
        assertThat(breaks(owner)).isEmpty();
        machine(east).open(SmbCreate.of("d\\theirs").lease(2, RWH, 1));
        assertThat(breaks(owner)).containsExactly(new Break(1, RH, 0));
    }

    @Test
    void aLeaseKeyIsForOneFile() {
        SmbMachine machine = machine(origin);
        machine.open(SmbCreate.of("f").lease(1, RWH));
        assertThat(machine.create(SmbCreate.of("g").lease(1, RWH)).status()).isEqualTo(Status.INVALID_PARAMETER);
        refused(Failure.NO_SUCH_NAME, () -> find(origin, "g"));
    }

    @Test
    void aDurableOpenKeepsItsLocksForItsOwnUser() {
        folder(east, "d");
        SmbMachine lost = machine(east);
        Handle handle = lost.open(SmbCreate.of("d\\f").lease(1, RWH).durable(7));
        assertThat(lost.open(SmbCreate.of("d\\f").lease(1, RWH).durable(7)).id())
                .as("a repeat")
                .isEqualTo(handle.id());
        lost.ask(SmbMessage.lock(handle, 0, 10, SmbMessage.EXCLUSIVE));
        lost.end(Service.Ending.LOST);
        pass(50);

        assertThat(machine(east, lost.guid, 2001)
                        .create(SmbCreate.of("d\\f").lease(1, RWH).reconnecting(handle, 7))
                        .status())
                .isEqualTo(Status.ACCESS_DENIED);
        SmbMachine back = machine(east, lost.guid, 2000);
        assertThat(back.create(SmbCreate.of("d\\f").lease(1, RWH).reconnecting(handle, 8))
                        .status())
                .isEqualTo(Status.OBJECT_NAME_NOT_FOUND);
        Handle again = back.open(SmbCreate.of("d\\f").lease(1, RWH).reconnecting(handle, 7));
        pass(60);
        assertThat(again.lease()).isEqualTo(RWH);
        back.ask(SmbMessage.lock(again, 0, 10, SmbMessage.UNLOCK));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aKeptOpenEndsWithItsTimeOrAsSoonAsAnotherSiteWantsTheFile(boolean wanted) {
        folder(east, "d");
        SmbMachine lost = machine(east);
        Handle handle = lost.open(SmbCreate.of("d\\f").sharing(0).lease(1, RWH).durable(7));
        lost.end(Service.Ending.LOST);
        if (wanted) {
            assertThat(roundTrips(() -> machine(west).open(SmbCreate.of("d\\f"))))
                    .isLessThan(20);
        } else {
            pass(61);
        }
        assertThat(machine(east, lost.guid, 2000)
                        .create(SmbCreate.of("d\\f").lease(1, RWH).reconnecting(handle, 7))
                        .status())
                .isEqualTo(Status.OBJECT_NAME_NOT_FOUND);
    }

    @Test
    void aDirectoryLeaseThatIsAskedForDuringABreakKeepsNoWriterWaiting() {
        InodeId child = file(origin, folder(origin, "d"), "f", "old");
        SmbMachine lister = machine(origin);
        Handle directory = lister.open(SmbCreate.reading("d").lease(1, RH));
        lister.ask(SmbMessage.list(directory, "*", 4096));
        var write = insist(() -> origin.volume.mutate(Caller.ROOT, writing(child, 0, "longer")));
        assertThat(breaks(lister)).containsExactly(new Break(1, RH, 0));
        machine(origin).open(SmbCreate.reading("d").lease(2, RH));
        lister.close(directory);
        pass(60);
        assertThat(write).isCompleted();
        assertThat(lister.open(SmbCreate.reading("d").lease(3, RH)).lease()).isEqualTo(RH);
    }

    @Test
    void aWriteBreaksTheLeaseOfEveryDirectoryThatHasShownTheFile() {
        InodeId moved = folder(origin, "moved");
        InodeId linked = folder(origin, "linked");
        SmbMachine writer = machine(origin);
        Handle file = writer.open(SmbCreate.of("f"));
        mutate(origin, new Mutation.Link(find(origin, "f"), linked, Bytes.of("f")));
        mutate(origin, new Mutation.Rename(InodeId.ROOT, Bytes.of("f"), moved, Bytes.of("f")));
        SmbMachine lister = machine(origin);
        lister.ask(SmbMessage.list(lister.open(SmbCreate.reading("moved").lease(1, RH)), "*", 4096));
        lister.ask(SmbMessage.list(lister.open(SmbCreate.reading("linked").lease(2, RH)), "*", 4096));
        assertThat(breaks(lister)).isEmpty();
        writer.ask(SmbMessage.write(file, 0, "longer"));
        assertThat(breaks(lister)).containsExactlyInAnyOrder(new Break(1, RH, 0), new Break(2, RH, 0));
    }

    @Test
    void aPathThatLeadsToAnotherFileNowIsOpenedUnderItsOldKeyWithoutCaching() {
        file(origin, folder(origin, "d"), "f", "old");
        SmbMachine machine = machine(east);
        assertThat(machine.open(SmbCreate.reading("d\\f").lease(1, RH)).lease()).isEqualTo(RH);
        mutate(origin, new Mutation.Rename(InodeId.ROOT, Bytes.of("d"), InodeId.ROOT, Bytes.of("e")));
        file(origin, folder(origin, "d"), "f", "new");

        Handle again = machine.open(SmbCreate.reading("D\\f").lease(1, RH));
        assertThat(again.lease()).isZero();
        assertThat(read(machine, again)).isEqualTo("new");
        assertThat(breaks(machine)).containsExactly(new Break(1, RH, 0));
    }

    @Test
    void aLeaseKeyFollowsItsClientsRename() {
        SmbMachine machine = machine(origin);
        machine.ask(SmbMessage.rename(
                machine.open(SmbCreate.of("f").access(AccessMask.DELETE).lease(1, 0)), "g", false));
        assertThat(machine.create(SmbCreate.of("f").lease(1, RH)).status()).isEqualTo(Status.INVALID_PARAMETER);
        mutate(origin, removing("g"));
        assertThat(machine.open(SmbCreate.of("g").lease(1, RH)).lease()).isZero();
    }
}
