package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.simulation.SmbMachine.Break;
import io.flexcache.e2e.simulation.SmbMachine.Call;
import io.flexcache.e2e.simulation.SmbMachine.Handle;
import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The file service's bounds, each reached and then passed by one. */
class SmbFilesLimitsTest extends SmbFilesStory {
    private static SmbCreate looking(String path) {
        return SmbCreate.reading(path).access(AccessMask.READ_ATTRIBUTES);
    }

    private static <T> List<T> times(int count, IntFunction<T> each) {
        return IntStream.range(0, count).mapToObj(each).toList();
    }

    private void makeAll(InodeId folder, FileType type, int count) {
        world.await(Steps.all(times(
                count,
                i -> origin.volume.mutate(Caller.ROOT, Mutation.Create.of(folder, Bytes.of("n" + i), type, 0777)))));
    }

    @Test
    @Tag("soak")
    void aFileHasAtMost8192Opens() {
        file(origin, InodeId.ROOT, "f", "");
        SmbMachine machine = machine(origin);
        List<Handle> handles = times(8192, _ -> machine.open(looking("f")));
        assertThat(machine.create(looking("f")).status()).isEqualTo(Status.INSUFFICIENT_RESOURCES);
        machine.close(handles.getFirst());
        machine.open(looking("f"));
    }

    @Test
    @Tag("soak")
    void aTreeHasAtMost16384OpensAndTheServerAsManyWatches() {
        makeAll(InodeId.ROOT, FileType.DIRECTORY, 512);
        SmbMachine machine = machine(origin);
        List<Handle> handles = times(16_384, i -> machine.open(SmbCreate.reading("n" + i % 512)));
        assertThat(machine.create(looking("")).status()).isEqualTo(Status.INSUFFICIENT_RESOURCES);

        List<Call> watches = handles.stream()
                .map(handle -> machine.send(SmbMessage.watch(handle, 200)))
                .toList();
        SmbMachine other = machine(origin);
        Handle root = other.open(SmbCreate.reading(""));
        assertThat(other.send(SmbMessage.watch(root, 200)).status()).isEqualTo(Status.INSUFFICIENT_RESOURCES);
        pass(1);
        assertThat(watches).noneMatch(watch -> watch.reply.isDone());
    }

    @Test
    @Tag("soak")
    void theOldestKeptHandleGivesWayToThe16385th() {
        makeAll(InodeId.ROOT, FileType.FILE, 512);
        SmbMachine first = machine(origin);
        List<Handle> oldest =
                times(2, i -> first.open(SmbCreate.reading("n0").lease(1, RH).durable(i + 1)));
        first.end(Service.Ending.LOST);
        SmbMachine many = machine(origin);
        times(
                16_383,
                i -> many.open(
                        SmbCreate.reading("n" + i % 512).lease(i % 512, RH).durable(i + 1)));
        many.end(Service.Ending.LOST);

        SmbMachine back = machine(origin, first.guid, 2000);
        assertThat(times(
                        2,
                        i -> back.create(SmbCreate.reading("n0").lease(1, RH).reconnecting(oldest.get(i), i + 1))
                                .status()))
                .containsExactly(Status.OBJECT_NAME_NOT_FOUND, Status.SUCCESS);
    }

    @Test
    void aPathHasAtMost1024NamesAndNoRenameTakesAllPathsPastAMillion() {
        InodeId folder = InodeId.ROOT;
        for (int depth = 1; depth < 1024; depth++) {
            folder = make(origin, folder, "d", FileType.DIRECTORY);
        }
        String deepest = "d\\".repeat(1023) + "f";
        SmbMachine machine = machine(origin);
        assertThat(machine.create(SmbCreate.of("d\\" + deepest)).status()).isEqualTo(Status.NAME_TOO_LONG);

        Handle file = machine.open(SmbCreate.of("f").access(AccessMask.DELETE));
        List<Handle> others = times(1000, _ -> machine.open(looking("f")));
        assertThat(machine.send(SmbMessage.rename(file, deepest, false)).status())
                .isEqualTo(Status.INSUFFICIENT_RESOURCES);
        others.forEach(machine::close);
        machine.ask(SmbMessage.rename(file, deepest, false));
    }

    @Test
    void aPathFollowsAtMost40Links() {
        file(origin, InodeId.ROOT, "0", "end");
        for (int link = 1; link <= 41; link++) {
            mutate(
                    origin,
                    new Mutation.Create(
                            InodeId.ROOT,
                            Bytes.of("" + link),
                            FileType.SYMLINK,
                            NewAttributes.NONE,
                            Mutation.IfExists.FAIL,
                            Bytes.EMPTY,
                            Bytes.of("" + (link - 1)),
                            0));
        }
        SmbMachine machine = machine(origin);
        assertThat(read(machine, machine.open(SmbCreate.reading("40")))).isEqualTo("end");
        assertThat(machine.create(SmbCreate.reading("41")).status()).isEqualTo(Status.IO_REPARSE_TAG_NOT_HANDLED);
    }

    /** Locks of no bytes count like any, and cost the volume nothing. */
    private static SmbMessage locking(Handle file, int count) {
        Out body = new Out().int16(48).int16(count).int32(0).id(file.id());
        times(count, i -> body.int64(i).int64(0).int64(SmbMessage.SHARED | SmbMessage.AT_ONCE));
        return new SmbMessage(Command.LOCK, body);
    }

    @Test
    @Tag("soak")
    void aFileHasAtMost4096LocksAndTheServer100000() {
        SmbMachine machine = machine(origin);
        Handle full = machine.open(SmbCreate.of("full"));
        machine.ask(locking(full, 4096));
        assertThat(machine.send(locking(full, 1)).status()).isEqualTo(Status.INSUFFICIENT_RESOURCES);

        times(288, i -> machine.ask(locking(machine.open(SmbCreate.of("n" + i)), 333)));
        Handle last = machine.open(SmbCreate.of("last"));
        assertThat(machine.send(locking(last, 1)).status()).isEqualTo(Status.INSUFFICIENT_RESOURCES);
        machine.close(full);
        machine.ask(locking(last, 1));
    }

    @Test
    void atMost1024RequestsWaitForAFilesLocksAnd512ForAWatch() {
        SmbMachine machine = machine(origin);
        Handle file = machine.open(SmbCreate.of("f"));
        SmbMessage lock = SmbMessage.lock(file, 0, 1, SmbMessage.EXCLUSIVE);
        machine.ask(lock);
        assertOnlyOneIsRefused(times(1025, _ -> machine.send(lock)));

        Handle root = machine.open(SmbCreate.reading(""));
        assertOnlyOneIsRefused(times(513, _ -> machine.send(SmbMessage.watch(root, 200))));
    }

    private void assertOnlyOneIsRefused(List<Call> calls) {
        pass(1);
        assertThat(calls.stream().filter(call -> call.reply.isDone()).map(Call::status))
                .containsExactly(Status.INSUFFICIENT_RESOURCES);
    }

    @Test
    void aWatchKeeps64KibOfNoticesHoweverMuchItsClientOffers() {
        SmbMachine machine = machine(origin);
        SmbMessage watch = SmbMessage.watch(machine.open(SmbCreate.reading("")), MIB);
        Call first = machine.send(watch);
        pass(1);
        machine.open(SmbCreate.of("first"));
        assertThat(names(first.body(), 8)).containsExactly("first");
        // Each of these notices has 512 bytes.
        times(128, i -> machine.open(SmbCreate.of("a%249d".formatted(i))));
        assertThat(names(machine.ask(watch), 8)).hasSize(128);
        times(129, i -> machine.open(SmbCreate.of("b%249d".formatted(i))));
        assertThat(machine.send(watch).status()).isEqualTo(Status.NOTIFY_ENUM_DIR);
    }

    @Test
    @Tag("soak")
    void aDirectoryLeaseIsBrokenByIts4097thChild() {
        makeAll(folder(origin, "d"), FileType.FILE, 4096);
        SmbMachine machine = machine(origin);
        Handle directory = machine.open(SmbCreate.reading("d").lease(1, RH));
        assertThat(names(machine.ask(SmbMessage.list(directory, "n*", MIB)), 60))
                .hasSize(4096);
        assertThat(breaks(machine)).isEmpty();
        machine.open(SmbCreate.of("d\\own").lease(2, RH, 1));
        assertThat(breaks(machine)).containsExactly(new Break(1, RH, 0));
    }

    @Test
    void aCopyPastTheBoundsIsToldThem() {
        SmbMachine machine = machine(origin);
        Handle file = machine.open(SmbCreate.of("f"));
        machine.ask(SmbMessage.write(file, 0, "x"));
        byte[] key = In.bytes(machine.ask(SmbMessage.control(file, 0x140078, new Out())), 48, 24);
        assertThat(machine.send(copying(file, key, 256, 1)).status()).isEqualTo(Status.SUCCESS);
        for (SmbMessage tooMuch :
                List.of(copying(file, key, 257, 1), copying(file, key, 1, MIB + 1), copying(file, key, 17, MIB))) {
            Call copy = machine.send(tooMuch);
            assertThat(copy.status()).isEqualTo(Status.INVALID_PARAMETER);
            ByteBuffer bounds = copy.reply.join().parts().getLast();
            assertThat(times(3, i -> bounds.getInt(4 * i))).containsExactly(256, MIB, 16 * MIB);
        }
    }

    private static SmbMessage copying(Handle file, byte[] key, int chunks, int chunkBytes) {
        Out input = new Out().bytes(key).int64(chunks);
        times(chunks, _ -> input.int64(0).int64(0).int64(chunkBytes));
        return SmbMessage.control(file, 0x1440F2, input);
    }
}
