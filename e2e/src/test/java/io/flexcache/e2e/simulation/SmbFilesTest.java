package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.SnapshotRequest;
import io.flexcache.e2e.simulation.SmbMachine.Call;
import io.flexcache.e2e.simulation.SmbMachine.Handle;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.inode.Dos;
import io.flexcache.smb.file.name.ShortNames;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** SMB's file commands, where their answers depend on time, on another site, or on what only the volume shows. */
class SmbFilesTest extends SmbFilesStory {
    private static final int ALL = AccessMask.GENERIC_ALL;

    @Test
    void aBlockedLockIsGrantedOnceAnotherSiteReleasesIt() {
        SmbMachine holder = machine(east);
        SmbMachine waiter = machine(west);
        Handle held = holder.open(SmbCreate.of("f"));
        Handle wanted = waiter.open(SmbCreate.of("f"));
        holder.ask(SmbMessage.lock(held, 0, 10, SmbMessage.EXCLUSIVE));
        holder.ask(SmbMessage.lock(held, 5, 10, SmbMessage.SHARED));
        Call reading = waiter.send(SmbMessage.lock(wanted, 7, 1, SmbMessage.SHARED));
        Call writing = waiter.send(SmbMessage.lock(wanted, 12, 1, SmbMessage.EXCLUSIVE));
        pass(3);
        assertThat(reading.reply).isNotDone();
        holder.ask(SmbMessage.lock(held, 0, 10, SmbMessage.UNLOCK));
        assertThat(reading.status()).isEqualTo(Status.SUCCESS);
        pass(3);
        assertThat(writing.reply).as("the stacked lock still stands").isNotDone();
        waiter.close(wanted);
        assertThat(writing.status()).isEqualTo(Status.RANGE_NOT_LOCKED);
        holder.ask(SmbMessage.lock(held, 5, 10, SmbMessage.UNLOCK));
        holder.ask(SmbMessage.lock(held, 0, 100, SmbMessage.EXCLUSIVE | SmbMessage.AT_ONCE));
    }

    @Test
    void aFlushWaitsForTheDisk() {
        folder(east, "d");
        SmbMachine machine = machine(east);
        Handle file = machine.open(SmbCreate.of("d\\f"));
        assertWaitsForSync(
                east,
                () -> machine.send(SmbMessage.write(file, 0, "x"))
                        .reply
                        .thenCompose(_ -> machine.send(SmbMessage.flush(file)).reply));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void timesAreAsStableAsWritesAndAttributesAlwaysAre(boolean atOrigin) {
        Site node = atOrigin ? origin : east;
        InodeId id = file(node, folder(node, "d"), "f", "x");
        SmbMachine machine = machine(node);
        Handle plain = machine.open(SmbCreate.of("d\\f"));
        Handle through = machine.open(SmbCreate.of("d\\f").options(SmbCreate.WRITE_THROUGH));
        Instant last = Instant.ofEpochSecond(3);

        assertWaitsForSync(node, () -> machine.send(setBasic(through, last.minusSeconds(2), 0)).reply);
        assertWaitsForSync(node, () -> machine.send(setBasic(plain, last.minusSeconds(1), Dos.HIDDEN)).reply);
        assertWaitsForSync(node, () -> {
            machine.ask(setBasic(plain, last, 0));
            return machine.send(SmbMessage.flush(plain)).reply;
        });

        restart(node);
        assertThat(world.await(node.volume.attributes(id)).modified()).isEqualTo(last);
    }

    private static SmbMessage setBasic(Handle file, Instant modified, int attributes) {
        return SmbMessage.set(
                file, 4, new Out().zeros(16).time(modified).zeros(8).int64(attributes));
    }

    @Test
    void aReadOfSeveralTransfersEndsWithTheFile() {
        int mebibyte = 1 << 20;
        SmbMachine machine = machine(origin);
        Handle file = machine.open(SmbCreate.of("f"));
        machine.ask(SmbMessage.write(file, mebibyte - 1, "ab"));
        machine.ask(SmbMessage.write(file, 3L * mebibyte, "end"));

        SmbMachine far = machine(east);
        ByteBuffer reply = far.ask(SmbMessage.read(far.open(SmbCreate.reading("f")), 1, 4 * mebibyte));

        ByteBuffer expected = ByteBuffer.allocate(3 * mebibyte + 2)
                .put(mebibyte - 2, Bytes.of("ab").toArray())
                .put(3 * mebibyte - 1, Bytes.of("end").toArray());
        assertThat(reply.slice(16, reply.limit() - 16).mismatch(expected)).isEqualTo(-1);
    }

    @Test
    void aRequestOutlastsALinkThatIsDownForHalfAMinute() {
        file(origin, InodeId.ROOT, "f", "far");
        SmbMachine machine = machine(east);
        cutOff(east);
        Call open = machine.create(SmbCreate.reading("f"));
        pass(30);
        assertThat(open.reply).isNotDone();
        reconnect(east);
        assertThat(read(machine, open.handle())).isEqualTo("far");
    }

    @Test
    void aListingInSmallPagesGivesEachNameOnce() {
        InodeId folder = folder(origin, "d");
        List<String> made = IntStream.range(0, 1100)
                .mapToObj(i -> "file " + i + (i % 100 == 99 ? ".txt" : ""))
                .toList();
        world.await(Steps.all(made.stream()
                .map(name -> origin.volume.mutate(
                        Caller.ROOT, Mutation.Create.of(folder, Bytes.of(name), FileType.FILE, 0644)))
                .toList()));
        SmbMachine machine = machine(origin);
        assertThat(list(machine, "f*", 1000)).isEqualTo(made);
        assertThat(list(machine, "*.TXT", 300))
                .isEqualTo(made.stream().filter(name -> name.endsWith("txt")).toList());
        assertThat(list(machine, "FILE 7", 300)).containsExactly("file 7");
        assertThat(list(machine, ShortNames.of("file 1099.txt").orElseThrow(), 300))
                .containsExactly("file 1099.txt");
    }

    private List<String> list(SmbMachine machine, String pattern, int mostBytes) {
        Handle directory = machine.open(SmbCreate.reading("d"));
        List<String> names = new ArrayList<>();
        while (true) {
            Call page = machine.send(SmbMessage.list(directory, pattern, mostBytes));
            if (page.status() == Status.NO_MORE_FILES) {
                return names;
            }
            names.addAll(names(page.body(), 60));
        }
    }

    @Test
    void aWatcherIsToldWhatItMissedBetweenRequestsOrThatItWasTooMuch() {
        folder(east, "d");
        SmbMachine machine = machine(east);
        Handle root = machine.open(SmbCreate.reading(""));
        Call first = machine.send(SmbMessage.watch(root, 200));
        pass(1);
        Handle file = machine.open(SmbCreate.of("d\\a").access(ALL));
        assertThat(names(first.body(), 8)).containsExactly("d\\a");
        machine.ask(SmbMessage.rename(file, "d\\b", false));
        assertThat(names(machine.ask(SmbMessage.watch(root, 200)), 8)).containsExactly("d\\a", "d\\b");
        machine.open(SmbCreate.of("d\\" + "x".repeat(100)));
        assertThat(machine.send(SmbMessage.watch(root, 200)).status()).isEqualTo(Status.NOTIFY_ENUM_DIR);
    }

    @Test
    void aWatchThatComesAfterItsDirectoryWasDoomedDoesNotWait() {
        SmbMachine machine = machine(origin);
        Handle directory = machine.open(SmbCreate.of("d").access(ALL).options(SmbCreate.DIRECTORY));
        machine.ask(SmbMessage.dispose(directory, true));
        assertThat(machine.send(SmbMessage.watch(directory, 200)).status()).isEqualTo(Status.DELETE_PENDING);
    }

    @Test
    void aSnapshotIsAPreviousVersionThatCanBeRestoredAndNotChanged() {
        InodeId file = file(origin, InodeId.ROOT, "f", "then");
        world.await(origin.originAdmin().snapshots().create(new SnapshotRequest("before", null)));
        write(origin, file, 0, "now!");
        SmbMachine machine = machine(origin);
        Handle present = machine.open(SmbCreate.of("f"));
        String token = In.text(machine.ask(SmbMessage.control(present, 0x144064, new Out())), 60, 48);
        Instant taken = LocalDateTime.parse(token, DateTimeFormatter.ofPattern("'@GMT-'yyyy.MM.dd-HH.mm.ss"))
                .toInstant(ZoneOffset.UTC);

        Handle past = machine.open(SmbCreate.reading("F").with("TWrp", new Out().time(taken)));
        assertThat(read(machine, past)).isEqualTo("then");
        assertThat(machine.create(SmbCreate.of("f").with("TWrp", new Out().time(taken)))
                        .status())
                .isEqualTo(Status.MEDIA_WRITE_PROTECTED);
        assertThat(machine.create(SmbCreate.reading("f").with("TWrp", new Out().time(taken.plusSeconds(1))))
                        .status())
                .isEqualTo(Status.OBJECT_NAME_NOT_FOUND);
        machine.ask(SmbMessage.control(
                present, 0x98344, new Out().id(past.id()).int64(0).int64(0).int64(4096)));
        assertThat(read(origin, file)).isEqualTo("then");
    }

    @Test
    void aReadOnlyShareRefusesEveryChange() {
        InodeId file = file(origin, InodeId.ROOT, "f", "data");
        SmbMachine machine = machine(origin);
        machine.readOnly = true;
        Handle most = machine.open(SmbCreate.of("f").access(AccessMask.MAXIMUM_ALLOWED));
        assertThat(Stream.of(
                                SmbCreate.of("g").access(AccessMask.READ_DATA).encode(),
                                SmbCreate.of("f:s").access(AccessMask.READ_DATA).encode(),
                                SmbCreate.reading("f")
                                        .disposition(SmbCreate.OVERWRITE_IF)
                                        .encode(),
                                SmbMessage.write(most, 0, "x"),
                                SmbMessage.dispose(most, true),
                                SmbMessage.rename(most, "g", false),
                                SmbMessage.link(most, "g", false))
                        .map(message -> machine.send(message).status()))
                .containsOnly(Status.ACCESS_DENIED);
        assertThat(read(origin, file)).isEqualTo("data");
    }

    @Test
    void aShareThatBecomesReadOnlyStopsTheOpensThatItHas() {
        InodeId file = file(origin, InodeId.ROOT, "f", "data");
        SmbMachine machine = machine(origin);
        Handle handle = machine.open(
                SmbCreate.of("f").access(AccessMask.MAXIMUM_ALLOWED).options(SmbCreate.DELETE_ON_CLOSE));
        machine.readOnly = true;
        assertThat(machine.send(SmbMessage.write(handle, 0, "x")).status()).isEqualTo(Status.MEDIA_WRITE_PROTECTED);
        machine.ask(SmbMessage.flush(handle));
        machine.close(handle);
        assertThat(find(origin, "f")).isEqualTo(file);
    }

    @Test
    void aTimeThatAClientSetOutlastsItsOwnWrites() {
        SmbMachine machine = machine(origin);
        Handle handle = machine.open(SmbCreate.of("f"));
        Instant chosen = Instant.parse("2001-02-03T04:05:06Z");
        machine.ask(SmbMessage.set(handle, 4, new Out().zeros(16).time(chosen).zeros(16)));
        machine.ask(SmbMessage.write(handle, 0, "x"));
        assertThat(attributes(east, find(east, "f")).modified()).isEqualTo(chosen);
        machine.ask(SmbMessage.write(machine.open(SmbCreate.of("f")), 0, "y"));
        assertThat(attributes(east, find(east, "f")).modified()).isNotEqualTo(chosen);
    }

    @Test
    void aClientMakesALinkThatNfsCanRead() {
        SmbMachine machine = machine(east);
        Handle empty = machine.open(SmbCreate.of("link").disposition(SmbCreate.CREATE));
        machine.ask(SmbMessage.control(
                empty,
                0x900A4,
                new Out()
                        .int32(0xA000000C)
                        .int32(18)
                        .int16(0)
                        .int16(6)
                        .int32(0)
                        .int32(1)
                        .text("a\\b")));
        machine.close(empty);
        assertThat(attributes(origin, find(origin, "link")).target()).isEqualTo(Bytes.of("a/b"));
    }

    @Test
    void aCloseDoesWithoutAttributesThatAreOutOfReach() {
        file(origin, InodeId.ROOT, "f", "far");
        SmbMachine machine = machine(east);
        Handle handle = machine.open(SmbCreate.reading("f"));
        cutOff(east);
        pass(15);
        Call close = machine.send(SmbMessage.closeWithAttributes(handle));
        pass(20);
        assertThat(close.reply).isCompletedWithValueMatching(reply -> reply.status() == Status.SUCCESS);
    }
}
