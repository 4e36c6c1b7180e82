package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.simulation.SmbMachine.Call;
import io.flexcache.e2e.simulation.SmbMachine.Handle;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Deleting, renaming and linking what is open. */
class SmbFilesNamesTest extends SmbFilesStory {
    private static final int ALL = AccessMask.GENERIC_ALL;

    @Test
    void aFileThatNfsHasMovedIsStillTheOneThatIsDeleted() {
        InodeId elsewhere = folder(origin, "d");
        SmbMachine machine = machine(east);
        Handle file = machine.open(SmbCreate.of("f").access(ALL).options(SmbCreate.DELETE_ON_CLOSE));
        mutate(west, new Mutation.Rename(InodeId.ROOT, Bytes.of("f"), elsewhere, Bytes.of("g")));
        InodeId newcomer = file(west, InodeId.ROOT, "f", "keep");
        machine.close(file);
        refused(Failure.NO_SUCH_NAME, () -> find(origin, "d", "g"));
        assertThat(find(origin, "f")).isEqualTo(newcomer);
    }

    @Test
    void deletingOneOfTwoNamesLeavesTheOther() {
        InodeId file = file(origin, InodeId.ROOT, "f", "data");
        mutate(origin, new Mutation.Link(file, InodeId.ROOT, Bytes.of("g")));
        SmbMachine machine = machine(east);
        Handle name = machine.open(SmbCreate.of("f").access(AccessMask.DELETE));
        machine.ask(SmbMessage.dispose(name, true));
        assertThat(machine.create(SmbCreate.reading("f")).status()).isEqualTo(Status.DELETE_PENDING);
        Handle other = machine.open(SmbCreate.reading("g"));
        machine.close(name);
        refused(Failure.NO_SUCH_NAME, () -> find(origin, "f"));
        assertThat(read(machine, other)).isEqualTo("data");
    }

    @Test
    void aFileDoomedAtANodeThatThenDiedGoesAtTheNextOpen() {
        SmbMachine machine = machine(origin);
        machine.ask(SmbMessage.dispose(machine.open(SmbCreate.of("f").access(ALL)), true));
        restart(origin);
        pass(30);
        assertThat(machine(origin).create(SmbCreate.reading("f")).status()).isEqualTo(Status.OBJECT_NAME_NOT_FOUND);
    }

    @Test
    void aRenameDoesNotReplaceWhatAnotherSiteHasOpen() {
        file(origin, InodeId.ROOT, "old", "old");
        SmbMachine reader = machine(west);
        SmbMachine saver = machine(east);
        Handle old = reader.open(SmbCreate.reading("old"));
        Handle fresh = saver.open(SmbCreate.of("new").access(ALL));
        saver.ask(SmbMessage.write(fresh, 0, "new"));
        assertThat(saver.send(SmbMessage.rename(fresh, "OLD", false)).status()).isEqualTo(Status.OBJECT_NAME_COLLISION);
        assertThat(saver.send(SmbMessage.rename(fresh, "OLD", true)).status()).isEqualTo(Status.ACCESS_DENIED);
        reader.close(old);
        saver.ask(SmbMessage.rename(fresh, "OLD", true));
        assertThat(read(origin, find(origin, "OLD"))).isEqualTo("new");
    }

    @Test
    void aLinkReplacesOnlyIfAskedAndOnlyWhatIsClosed() {
        file(origin, InodeId.ROOT, "g", "other");
        SmbMachine machine = machine(east);
        Handle file = machine.open(SmbCreate.of("f"));
        Handle other = machine.open(SmbCreate.reading("g"));
        assertThat(machine.send(SmbMessage.link(file, "g", false)).status()).isEqualTo(Status.OBJECT_NAME_COLLISION);
        assertThat(machine.send(SmbMessage.link(file, "g", true)).status()).isEqualTo(Status.ACCESS_DENIED);
        machine.close(other);
        machine.ask(SmbMessage.link(file, "g", true));
        assertThat(find(origin, "g")).isEqualTo(find(origin, "f"));
    }

    @Test
    void aStreamIsRenamedAndDeletedApartFromItsFile() {
        SmbMachine machine = machine(east);
        Handle stream = machine.open(SmbCreate.of("f:one").access(ALL));
        machine.ask(SmbMessage.rename(stream, ":two", false));
        assertThat(attributes(origin, find(origin, "f")).windows().streams()).containsOnlyKeys(Bytes.of("two"));
        machine.ask(SmbMessage.dispose(stream, true));
        machine.close(stream);
        assertThat(attributes(origin, find(origin, "f")).windows().streams()).isEmpty();
    }

    @Test
    void aDeletedFileLastsUntilItsStreamIsClosed() {
        SmbMachine machine = machine(east);
        Handle stream = machine.open(SmbCreate.of("f:s"));
        machine.close(machine.open(SmbCreate.of("f").access(ALL).options(SmbCreate.DELETE_ON_CLOSE)));
        machine.ask(SmbMessage.write(stream, 0, "x"));
        machine.close(stream);
        refused(Failure.NO_SUCH_NAME, () -> find(origin, "f"));
    }

    @Test
    void aHandleWhoseNameHasGoneReachesNoOtherNameOfTheFile() {
        InodeId guarded = mutate(origin, Mutation.Create.of(InodeId.ROOT, Bytes.of("d"), FileType.DIRECTORY, 0755))
                .subject()
                .id();
        InodeId file = file(origin, guarded, "kept", "data");
        SmbMachine machine = machine(east);
        machine.ask(SmbMessage.link(
                machine.open(SmbCreate.reading("d\\kept").access(AccessMask.READ_ATTRIBUTES)), "f", false));
        SmbCreate deleting = SmbCreate.reading("f").access(AccessMask.DELETE);
        Handle moving = machine.open(deleting);
        Handle disposing = machine.open(deleting);
        Handle first = machine.open(deleting.options(SmbCreate.DELETE_ON_CLOSE));
        Handle second = machine.open(deleting);
        machine.close(first);

        assertThat(machine.send(SmbMessage.rename(moving, "g", false)).status()).isEqualTo(Status.FILE_DELETED);
        assertThat(machine.send(SmbMessage.dispose(disposing, true)).status()).isEqualTo(Status.FILE_DELETED);
        List.of(moving, disposing, second).forEach(machine::close);
        assertThat(find(origin, "d", "kept")).isEqualTo(file);
        assertThat(attributes(origin, file).windows().doomed()).isFalse();
    }

    @Test
    void aTemporaryFileOutlastsItsHandleByTheNameThatItWasGiven() {
        SmbMachine machine = machine(origin);
        Handle temporary = machine.open(SmbCreate.of("f").access(ALL).options(SmbCreate.DELETE_ON_CLOSE));
        InodeId file = find(origin, "f");
        machine.ask(SmbMessage.link(temporary, "g", false));
        mutate(origin, removing("f"));
        machine.close(temporary);
        assertThat(find(origin, "g")).isEqualTo(file);
    }

    @Test
    void theLastNameGoesWhenAHandleOfAnEarlierOneCloses() {
        InodeId file = file(origin, InodeId.ROOT, "f", "data");
        mutate(origin, new Mutation.Link(file, InodeId.ROOT, Bytes.of("g")));
        SmbMachine machine = machine(origin);
        Handle earlier = machine.open(SmbCreate.reading("f"));
        mutate(origin, removing("f"));
        machine.close(
                machine.open(SmbCreate.reading("g").access(AccessMask.DELETE).options(SmbCreate.DELETE_ON_CLOSE)));
        assertThat(find(origin, "g")).isEqualTo(file);
        machine.close(earlier);
        refused(Failure.NO_SUCH_NAME, () -> find(origin, "g"));
    }

    @Test
    void aFileStaysThoughItsMakerLeftBeforeTheAnswer() {
        SmbMachine machine = machine(around);
        machine.open(SmbCreate.reading(""));
        Call create = machine.create(SmbCreate.of("f").disposition(SmbCreate.CREATE));
        world.run(Duration.ofMillis(20));
        machine.end(Service.Ending.LOST);
        var written = origin.loop
                .pause(Duration.ofMillis(25))
                .thenCompose(_ -> origin.volume.lookup(Caller.ROOT, InodeId.ROOT, Bytes.of("f")))
                .thenCompose(file -> origin.volume.mutate(Caller.ROOT, writing(file.id(), 0, "theirs")));
        assertThat(create.status()).isEqualTo(Status.USER_SESSION_DELETED);
        world.await(written);
        pass(3);
        assertThat(read(origin, find(origin, "f"))).isEqualTo("theirs");
    }

    @Test
    void aCreateThatIsRefusedForItsExtendedAttributesChangesNothing() {
        InodeId file = file(origin, InodeId.ROOT, "f", "data");
        SmbMachine machine = machine(origin);
        SmbCreate damaged =
                SmbCreate.of("f").disposition(SmbCreate.OVERWRITE_IF).with("ExtA", new Out().int32(0));
        assertThat(machine.create(damaged).status()).isEqualTo(Status.EA_LIST_INCONSISTENT);
        assertThat(read(origin, file)).isEqualTo("data");
    }
}
