package io.flexcache.nfs.v4;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.export.Handles;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Copy;
import io.flexcache.volume.InodeId;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;

/** Carries a fuzzer's bytes past the session and state checks, to the decoder of one operation. */
public final class FuzzedSession {
    private final Handles handles;
    private final SessionClient client;
    private final StateId open;

    public FuzzedSession(Transport clients, InetSocketAddress server, Handles handles) {
        this.handles = handles;
        this.client = new SessionClient(
                        callbacks -> clients.dial(server, List.of(callbacks)).join(), handles, "fuzzer", 1)
                .reclaimed();
        this.open = client.run(new Request4(handles).at(InodeId.ROOT).createOrEmpty("f"))
                .opened()
                .id();
        client.run(new Request4(handles)
                        .at(new InodeId(2))
                        .write(open, "the source of copies")
                        .at(InodeId.ROOT)
                        .createOrEmpty("g"))
                .ok();
    }

    public void run(int choice, boolean atRoot, boolean withStateId, byte[] arguments) {
        Operation operation = Operation.of(choice % 76, 2);
        if (withStateId && !atRoot && (operation == Operation.COPY || operation == Operation.CLONE)) {
            copy(operation, arguments);
            return;
        }
        var request = new Request4(handles)
                .at(new InodeId(2))
                .add(Operation.SAVEFH)
                .at(atRoot ? InodeId.ROOT : new InodeId(2));
        request.add(
                operation,
                out -> (withStateId ? new StateId(0, open.clientId(), open.serial()).encode(out) : out)
                        .fixed(arguments));
        assertThat(client.run(request).status).isNotEqualTo(Status.SERVERFAULT);
    }

    /** Chance would never give two state ids and a range within the source. A byte is a small number, or one near a limit. */
    private void copy(Operation operation, byte[] arguments) {
        byte[] chosen = Arrays.copyOf(arguments, 4);
        var copy = new Copy(
                new InodeId(2),
                number(chosen[0]),
                new InodeId(2 + (chosen[3] & 1)),
                number(chosen[1]),
                number(chosen[2]));
        assertThat(client.run(new Request4(handles).copy(operation, copy, open, StateId.ANONYMOUS)).status)
                .isNotEqualTo(Status.SERVERFAULT);
    }

    private static long number(byte chosen) {
        return chosen >= 0 ? chosen % 32 : chosen >= -32 ? chosen : Long.MAX_VALUE + (chosen + 80);
    }
}
