package io.flexcache.nfs.v4;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.export.Handles;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.InodeId;
import java.net.InetSocketAddress;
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
    }

    public void run(int choice, boolean atRoot, boolean withStateId, byte[] arguments) {
        Operation operation = Operation.of(choice % 76, 2);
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
}
