package io.flexcache.nfs.v4;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FilesTest extends Version4Test {
    @Test
    void pseudoDirectoriesLeadToTheJunctionAndCannotBeChanged() {
        server.update(new Export("/data/projects", Export.Squash.NONE, 1, 1, false, List.of()));
        SessionClient client = client("a");
        Supplier<Request4> data = () -> request().add(Operation.PUTROOTFH).named(Operation.LOOKUP, "data");

        assertThat(handles.decode(
                        client.run(data.get()
                                        .named(Operation.LOOKUP, "projects")
                                        .add(Operation.GETFH))
                                .of(Operation.GETFH),
                        128))
                .isEqualTo(InodeId.ROOT);
        assertThat(client.run(request().at(InodeId.ROOT).add(Operation.LOOKUPP).get(Attribute.FSID))
                        .values()
                        .fixed(16))
                .isEqualTo(client.run(data.get().get(Attribute.FSID)).values().fixed(16))
                .isNotEqualTo(client.run(atFile().get(Attribute.FSID)).values().fixed(16));
        assertThat(client.run(data.get().named(Operation.LOOKUP, "other")).status)
                .isEqualTo(Status.NOENT);
        assertThat(client.run(data.get().named(Operation.REMOVE, "projects")).status)
                .isEqualTo(Status.ROFS);
    }

    @Test
    void creatingAFileCostsOneMutation() {
        int before = volume.mutations();
        client("a")
                .run(request()
                        .at(InodeId.ROOT)
                        .createOrEmpty("new")
                        .get(Attribute.SIZE)
                        .close(StateId.CURRENT))
                .ok();

        assertThat(volume.mutations()).isEqualTo(before + 1);
    }

    @Test
    void aclIsStoredAndEnforcedAtOpen() {
        SessionClient client = client("a");
        Consumer<XdrWriter> acl = out ->
                out.int32(1).int32(Ace.ALLOW).int32(0).int32(Ace.READ_DATA).string("1000");
        client.run(atFile().add(
                                Operation.SETATTR,
                                out -> Attribute.encode(StateId.ANONYMOUS.encode(out), Set.of(Attribute.ACL))
                                        .opaque(XdrWriter.encode(acl))))
                .ok();
        XdrReader stored = client.run(atFile().get(Attribute.ACL)).values();
        assertThat(stored.fixed(stored.remaining())).isEqualTo(XdrWriter.encode(acl));

        client.credential = Credential.of(1000, 1000);
        client.run(atFile().open(Request4.READ, 0)).ok();
        assertThat(client.run(atFile().open(BOTH, 0)).status).isEqualTo(Status.ACCESS);
        client.credential = Credential.of(1001, 1000);
        assertThat(client.run(atFile().open(Request4.READ, 0)).status).isEqualTo(Status.ACCESS);
    }

    @Test
    void stateIdMattersOnlyWhenASizeIsSet() {
        SessionClient client = client("a");
        var unknown = new StateId(1, client.id, 999);

        client.run(atFile().add(
                                Operation.SETATTR,
                                out -> Attribute.encode(unknown.encode(out), Set.of(Attribute.MODE))
                                        .nested(() -> out.int32(0640))))
                .ok();
        assertThat(client.run(atFile().add(
                                        Operation.SETATTR,
                                        out -> Attribute.encode(unknown.encode(out), Set.of(Attribute.SIZE))
                                                .nested(() -> out.int64(1))))
                        .status)
                .isEqualTo(Status.BAD_STATEID);
    }

    @Test
    void seekFindsTheHoleThatDeallocateMade() {
        SessionClient client = client("a");
        client.run(atFile().write(StateId.ANONYMOUS, "x".repeat(3 * 4096))
                        .add(
                                Operation.DEALLOCATE,
                                out -> StateId.ANONYMOUS.encode(out).int64(4096).int64(4096))
                        .add(
                                Operation.ALLOCATE,
                                out -> StateId.ANONYMOUS.encode(out).int64(0).int64(20_000)))
                .ok();

        XdrReader hole = client.run(atFile().add(
                                Operation.SEEK,
                                out -> StateId.ANONYMOUS.encode(out).int64(0).int32(1)))
                .ok()
                .of(Operation.SEEK);
        assertThat(hole.bool()).isFalse();
        assertThat(hole.int64()).isEqualTo(4096);
        assertThat(volume.inode(file).size()).isEqualTo(20_000);
    }

    @Test
    void extendedAttributesAreSetListedReadAndRemoved() {
        SessionClient client = client("a");
        client.run(atFile().add(
                                Operation.SETXATTR,
                                out -> out.int32(0).string("colour").string("red")))
                .ok();

        assertThat(client.run(atFile().named(Operation.GETXATTR, "colour"))
                        .of(Operation.GETXATTR)
                        .bytes())
                .isEqualTo(Bytes.of("red"));
        XdrReader names = client.run(
                        atFile().add(Operation.LISTXATTRS, out -> out.int64(0).int32(100)))
                .of(Operation.LISTXATTRS);
        names.int64();
        assertThat(names.list(9, names::bytes)).containsExactly(Bytes.of("colour"));
        assertThat(client.run(atFile().named(Operation.REMOVEXATTR, "colour").named(Operation.GETXATTR, "colour"))
                        .status)
                .isEqualTo(Status.NOXATTR);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void listingGivesEveryNameAndWaitsForAttributesOnlyWhenTheClientCannotDoWithout(boolean speculative) {
        IntStream.range(0, 99).forEach(i -> make("n" + i, FileType.FILE, 0644));
        Set<Attribute> wanted = speculative
                ? Set.of(Attribute.SIZE, Attribute.RDATTR_ERROR, Attribute.FILEHANDLE)
                : Set.of(Attribute.SIZE);
        SessionClient client = client("a");
        var sized = new HashMap<Bytes, Boolean>();
        var cookie = new AtomicLong();
        for (boolean end = false; !end; ) {
            XdrReader page = client.run(request()
                            .at(InodeId.ROOT)
                            .add(
                                    Operation.READDIR,
                                    out -> Attribute.encode(
                                            out.int64(cookie.get()).zeros(12).int32(700), wanted)))
                    .ok()
                    .of(Operation.READDIR);
            page.int64();
            while (page.bool()) {
                cookie.set(page.int64());
                assertThat(sized.put(
                                page.bytes(), Attribute.decode(page, 2).known().contains(Attribute.SIZE)))
                        .isNull();
                page.bytes();
            }
            end = page.bool();
        }

        assertThat(sized).hasSize(100);
        assertThat(Collections.frequency(sized.values(), true)).isEqualTo(speculative ? 50 : 100);
    }
}
