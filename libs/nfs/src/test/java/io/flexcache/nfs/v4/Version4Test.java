package io.flexcache.nfs.v4;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.NfsObserver;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.testing.ServerTest;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.time.Duration;

/** What the tests of version 4 share: a file, and clients to use it. */
abstract class Version4Test extends ServerTest {
    static final int BOTH = Request4.BOTH;
    static final int NO_DELEGATION = OpenRequest.WISH_NONE;

    final InodeId file = make("f", FileType.FILE, 0666);

    Request4 request() {
        return new Request4(handles);
    }

    Request4 atFile() {
        return request().at(file);
    }

    /** A client that has yet to say that it has nothing more to reclaim. */
    SessionClient arriving(String name) {
        return new SessionClient(this::connect, handles, name, 1);
    }

    SessionClient client(String name) {
        return arriving(name).reclaimed();
    }

    StateId open(SessionClient client) {
        return client.run(atFile().open(BOTH | NO_DELEGATION, 0)).opened().id();
    }

    Status lock(SessionClient client, StateId open, long offset, long length) {
        return client.run(atFile().lock(open, 2, false, offset, length)).status;
    }

    void restart(Duration lease) {
        server.close();
        volume.restart();
        server = NfsServer.start(volume, ANY_PORT, Export.DEFAULT, NfsObserver.NONE, lease);
    }
}
