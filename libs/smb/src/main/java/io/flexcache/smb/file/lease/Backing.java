package io.flexcache.smb.file.lease;

import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.ClientDelegation;
import io.flexcache.volume.sharing.Sharing;
import java.util.concurrent.CompletableFuture;

/** One of the volume's delegations, on which leases rest. Only the server's loop may call it, but for what the volume calls. */
final class Backing implements ClientDelegation {
    private final InodeId file;
    private final Bytes client;
    private final boolean write;
    private final Loop loop;
    private final Runnable onRecall;
    private boolean granted;
    private boolean recalled;
    private boolean released;

    Backing(InodeId file, Bytes client, boolean write, Loop loop, Runnable onRecall) {
        this.file = file;
        this.client = client;
        this.write = write;
        this.loop = loop;
        this.onRecall = onRecall;
    }

    /** Completes when the volume has answered. */
    CompletableFuture<Void> acquire(Sharing sharing) {
        return Steps.quietly(
                new Errand(loop, null).once(() -> sharing.delegate(this)).thenAccept(answer -> {
                    granted = answer;
                    if (granted && released) {
                        sharing.undelegate(this);
                    }
                }));
    }

    void release(Sharing sharing) {
        if (granted && !released) {
            sharing.undelegate(this);
        }
        released = true;
    }

    boolean isGranted() {
        return granted;
    }

    boolean isRecalled() {
        return recalled;
    }

    void markRecalled() {
        recalled = true;
    }

    /** Whether a new promise may rest on it. */
    boolean isFirm() {
        return granted && !recalled && !released;
    }

    @Override
    public InodeId file() {
        return file;
    }

    @Override
    public Bytes client() {
        return client;
    }

    @Override
    public boolean isWrite() {
        return write;
    }

    @Override
    public boolean isLease() {
        return true;
    }

    @Override
    public void recall() {
        loop.execute(() -> {
            recalled = true;
            if (!released) {
                onRecall.run();
            }
        });
    }
}
