package io.flexcache.nfs.v4;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.sharing.Claim;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CopyTest extends Version4Test {
    private static final StateId NONE = StateId.ANONYMOUS;

    private final InodeId target = make("target", FileType.FILE, 0666);
    private final Copy whole = new Copy(file, 0, target, 0, 0);
    private SessionClient client;

    @BeforeEach
    void writeSource() {
        client = client("a");
        client.run(atFile().write(NONE, "0123456789")).ok();
    }

    private String content(InodeId id) {
        ByteBuffer into = ByteBuffer.allocate(100);
        int count = volume.read(Caller.ROOT, id, 0, into).join().count();
        return new String(into.array(), 0, count, StandardCharsets.UTF_8).replace('\0', '.');
    }

    private void assertBothAnswer(Status expected, Copy copy, StateId source, StateId into) {
        for (Operation operation : List.of(Operation.COPY, Operation.CLONE)) {
            assertThat(client.run(request().copy(operation, copy, source, into)).status)
                    .as("%s of %s", operation, copy)
                    .isEqualTo(expected);
        }
    }

    private void assertBothAnswer(Status expected, Copy copy) {
        assertBothAnswer(expected, copy, NONE, NONE);
    }

    private StateId open(SessionClient opener, InodeId id, int access, int deny) {
        return opener.run(request().at(id).open(access | NO_DELEGATION, deny))
                .opened()
                .id();
    }

    private void setMode(InodeId id, int mode) {
        volume.mutate(Caller.ROOT, new Mutation.SetAttributes(id, NewAttributes.ofMode(mode), null))
                .join();
    }

    @Test
    void aCopyIsWholeAndStableWhenAnswered() {
        XdrReader in = client.run(request().copy(Operation.COPY, new Copy(file, 3, target, 2, 0), NONE, NONE))
                .ok()
                .of(Operation.COPY);

        assertThat(in.int32()).as("callback ids").isZero();
        assertThat(in.int64()).isEqualTo(7);
        assertThat(in.int32()).isEqualTo(ExportedVolume.FILE_SYNC);
        assertThat(in.int64()).isEqualTo(volume.writeVerifier());
        assertThat(List.of(in.bool(), in.bool())).containsOnly(true);
        assertThat(content(target)).isEqualTo("..3456789");
    }

    @Test
    void aCloneNeedsNoAlignmentAndTheAttributesThatFollowShowIt() {
        XdrReader values = client.run(request()
                        .copy(Operation.CLONE, new Copy(file, 1, target, 3, 2), NONE, NONE)
                        .get(Attribute.SIZE, Attribute.CLONE_BLKSIZE))
                .values();

        assertThat(values.int64()).isEqualTo(5);
        assertThat(values.int32()).isEqualTo(1);
        assertThat(content(target)).isEqualTo("...12");
    }

    @Test
    void withinOneFileOnlyACloneOfRangesThatDoNotOverlapIsAllowed() {
        var apart = new Copy(file, 0, file, 4, 4);

        assertBothAnswer(Status.INVAL, new Copy(file, 0, file, 3, 4));
        assertThat(client.run(request().copy(Operation.COPY, apart, NONE, NONE)).status)
                .isEqualTo(Status.INVAL);
        client.run(request().copy(Operation.CLONE, apart, NONE, NONE)).ok();

        assertThat(content(file)).isEqualTo("0123012389");
    }

    @Test
    void aRangeMustLieWithinItsSourceAndFitAFile() {
        assertBothAnswer(Status.OK, new Copy(file, 10, target, 50, 0));
        assertBothAnswer(Status.INVAL, new Copy(file, 11, target, 0, 0));
        assertBothAnswer(Status.INVAL, new Copy(file, 5, target, 0, 6));
        assertBothAnswer(Status.INVAL, new Copy(file, -1, target, 0, 1));
        assertBothAnswer(Status.INVAL, new Copy(file, 1, target, 0, -1));
        assertBothAnswer(Status.FBIG, new Copy(file, 0, target, Long.MAX_VALUE - 5, 0));

        assertThat(content(target)).isEmpty();
    }

    @Test
    void bothMustBeFiles() {
        for (InodeId other : List.of(InodeId.ROOT, make("pipe", FileType.FIFO, 0666))) {
            assertBothAnswer(Status.WRONG_TYPE, new Copy(other, 0, target, 0, 0));
            assertBothAnswer(Status.WRONG_TYPE, new Copy(file, 0, other, 0, 0));
        }
    }

    @Test
    void eachStateIdMustAllowItsAccessToItsOwnFile() {
        StateId reading = open(client, file, Claim.Open.READ, 0);
        StateId onlyReadingTarget = open(client, target, Claim.Open.READ, 0);

        assertBothAnswer(Status.OPENMODE, whole, reading, onlyReadingTarget);
        StateId writing = open(client, target, BOTH, 0);
        assertBothAnswer(Status.BAD_STATEID, whole, writing, writing);
        assertBothAnswer(Status.BAD_STATEID, whole, reading, reading);
        assertBothAnswer(Status.OK, whole, reading, writing);
    }

    @Test
    void anOpenThatDeniesReadingKeepsACopyOut() {
        open(client("b"), file, BOTH, Claim.Open.READ);

        assertBothAnswer(Status.LOCKED, whole);
    }

    @Test
    void aUserNeedsTheRightsOrOpensThatWereGrantedThem() {
        client.credential = Credential.of(1000, 1000);
        StateId reading = open(client, file, Claim.Open.READ, 0);
        StateId writing = open(client, target, BOTH, 0);
        setMode(file, 0600);
        setMode(target, 0600);

        assertBothAnswer(Status.ACCESS, whole, NONE, writing);
        assertBothAnswer(Status.ACCESS, whole, reading, NONE);
        assertBothAnswer(Status.OK, whole, reading, writing);
    }

    @Test
    void aReadOnlyExportRefuses() {
        server.update(Export.of("/vol", "none", true, List.of()));

        assertBothAnswer(Status.ROFS, whole);
    }

    @Test
    void aCopyThatIsDeclinedIsLeftToTheClient() {
        volume.decline(Copy.Declined.ALWAYS);
        assertBothAnswer(Status.NOTSUPP, whole);

        volume.decline(Copy.Declined.THIS_TIME);
        assertBothAnswer(Status.XDEV, whole);
    }

    @Test
    void aCopyFromAnotherServerIsNotSupported() {
        Request4 request = atFile().add(Operation.SAVEFH)
                .at(target)
                .add(Operation.COPY, out -> out.zeros(64).int32(1).int32(1).string("elsewhere"));

        assertThat(client.run(request).status).isEqualTo(Status.NOTSUPP);
    }
}
