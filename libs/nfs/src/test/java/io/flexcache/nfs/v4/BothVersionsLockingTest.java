package io.flexcache.nfs.v4;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.nlm.LockResult;
import io.flexcache.nfs.nlm.Procedure;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.testing.NlmClient;
import io.flexcache.nfs.testing.PortmappedTest;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.sharing.Claim;
import org.junit.jupiter.api.Test;

/** Version 3's locks against version 4's locks, opens and grace, at one server. */
class BothVersionsLockingTest extends PortmappedTest {
    private static final int BOTH = Version4Test.BOTH;
    private static final int WRITE_LOCK = 2;

    private SessionClient modern() {
        return new SessionClient(this::connect, handles, "modern", 1).reclaimed();
    }

    private Request4 atFile() {
        return new Request4(handles).at(file);
    }

    private Reply4 open(SessionClient client) {
        return client.run(atFile().open(BOTH | Version4Test.NO_DELEGATION, 0));
    }

    @Test
    void eachVersionsLockBlocksTheOthers() {
        SessionClient modern = modern();
        StateId open = open(modern).opened().id();
        NlmClient old = client(east, "old");
        assertThat(old.lock(0, 10)).isEqualTo(LockResult.GRANTED);
        assertThat(modern.run(atFile().lock(open, WRITE_LOCK, false, 9, 1)).status)
                .isEqualTo(Status.DENIED);
        assertThat(modern.run(atFile().lock(open, WRITE_LOCK, false, 10, 1)).status)
                .isEqualTo(Status.OK);
        assertThat(old.lockOrWait(10, 1).join()).isEqualTo(LockResult.BLOCKED);

        modern.run(atFile().close(open)).ok();
        assertThat(east.nextLockCall().procedure()).isEqualTo(Procedure.GRANTED.number());
    }

    @Test
    void shareDeniesAnOpen() {
        client(east, "old").share(Procedure.SHARE, Claim.Open.READ, Claim.Open.WRITE, false);
        assertThat(open(modern()).status).isEqualTo(Status.SHARE_DENIED);
    }

    @Test
    void opensWaitWhileAVersionThreeHostMayReclaim() {
        client(east, "old").lock(0, 0);
        restart(NfsServer.LEASE);

        assertThat(open(modern()).status).isEqualTo(Status.GRACE);
        assertThat(client(east, "old").reclaim(0, 0).join()).isEqualTo(LockResult.GRANTED);
    }

    @Test
    void versionThreeLocksWaitUntilVersionFourClientsHaveReclaimed() {
        open(modern()).ok();
        restart(NfsServer.LEASE);

        NlmClient old = client(east, "old");
        assertThat(old.lock(0, 0)).isEqualTo(LockResult.GRACE);
        modern();
        assertThat(old.lock(0, 0)).isEqualTo(LockResult.GRANTED);
    }
}
