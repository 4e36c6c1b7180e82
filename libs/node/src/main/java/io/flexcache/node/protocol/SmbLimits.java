package io.flexcache.node.protocol;

import io.flexcache.smb.call.Limits;
import io.flexcache.volume.Caller;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Rates;
import java.net.InetAddress;
import java.util.concurrent.CompletableFuture;

/** The node's limits on rates, as the SMB server asks for them. Any thread may call it. */
record SmbLimits(Rates rates) implements Limits {
    @Override
    public CompletableFuture<Void> operation(InetAddress host) {
        return rates.operations().isLimited() ? rates.operations().turn(host, 1) : Futures.done();
    }

    /** A user has one turn, whatever files they have open. */
    @Override
    public CompletableFuture<Void> transfer(Caller caller, int bytes) {
        return rates.bytes().isLimited() ? rates.bytes().turn(caller.uid(), bytes) : Futures.done();
    }

    @Override
    public void refund(int bytes) {
        if (rates.bytes().isLimited()) {
            rates.bytes().refund(bytes);
        }
    }
}
