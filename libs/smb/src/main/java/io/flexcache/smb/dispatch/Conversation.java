package io.flexcache.smb.dispatch;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.session.Connection;
import io.flexcache.smb.transport.Frame;
import io.flexcache.smb.wire.FirstContact;
import io.flexcache.smb.wire.Message;
import io.flexcache.smb.wire.Response;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** One connection's requests, from when they arrive until they are answered. */
final class Conversation {
    /** A request that has taken between one and two of these gets an interim response, so that its client goes on waiting. */
    static final Duration SLOW = Duration.ofMillis(500);

    private final Loop loop;
    private final Connection connection;
    private final Commands commands;
    private final Observer observer;
    private final Parking.Lot lot;
    private final Map<Long, Exchange> pending = new LinkedHashMap<>();
    private final Set<Chain> withUnsent = new HashSet<>();
    private boolean isWatching;

    Conversation(Loop loop, Connection connection, Commands commands, Observer observer, Parking.Lot lot) {
        this.lot = lot;
        this.loop = loop;
        this.connection = connection;
        this.commands = commands;
        this.observer = observer;
        connection.onSendAnswered(() -> List.copyOf(withUnsent).forEach(Chain::flush));
    }

    Connection connection() {
        return connection;
    }

    long nanos() {
        return loop.nanos();
    }

    void greeted(FirstContact contact) {
        if (connection.credits().spend(0, 1)) {
            Reply reply = commands.greet(connection, contact);
            connection
                    .link()
                    .send(
                            List.of(Response.toFirstContact(
                                    reply, connection.credits().grant(1))),
                            null);
        } else {
            connection.close("it speaks SMB 1");
        }
    }

    /** MS-SMB2 section 3.3.5.2.3. */
    void received(Frame frame) {
        boolean countsCharge = connection.hasAgreed() && connection.agreement().hasLargeTransfers();
        for (Message message : frame.messages()) {
            if (message.command() != Command.CANCEL
                    && !connection.credits().spend(message.id(), countsCharge ? message.creditCharge() : 1)) {
                connection.close("it uses a message id that it was not granted");
            }
        }
        new Chain(this, frame).advance();
    }

    CompletableFuture<Reply> serve(Exchange exchange) {
        try {
            return commands.serve(exchange);
        } catch (RuntimeException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /** Section 3.3.5.16. A cancel has no response. */
    void cancel(Message cancel) {
        Exchange target = pending.get(cancel.cancelledId());
        if (target != null && target.believes(cancel)) {
            target.cancel();
        }
    }

    void await(Exchange exchange) {
        pending.put(exchange.request().id(), exchange);
        watch();
    }

    /** One timer for all, since most requests are answered long before it. */
    private void watch() {
        if (!isWatching) {
            isWatching = true;
            loop.after(SLOW, () -> {
                isWatching = false;
                for (Exchange exchange : pending.values()) {
                    if (exchange.mayGoAsync() && loop.nanos() - exchange.startedAt() >= SLOW.toNanos()) {
                        exchange.goAsync();
                    } else if (exchange.mayGoAsync()) {
                        watch();
                    }
                }
            });
        }
    }

    void answered(Exchange exchange, Status status) {
        pending.remove(exchange.request().id());
        Command command = exchange.request().command();
        if (command != null) {
            observer.answered(command, loop.nanos() - exchange.startedAt(), status);
        }
    }

    void holdsBack(Chain chain) {
        withUnsent.add(chain);
    }

    void hasSent(Chain chain) {
        withUnsent.remove(chain);
    }

    /** Says whether the frame may wait. */
    boolean park(Frame frame) {
        return lot.park(frame);
    }

    void finish(Frame frame) {
        lot.leave(frame);
        frame.finish();
    }

    void later(Runnable task) {
        loop.execute(task);
    }

    void cancelAll() {
        List.copyOf(pending.values()).forEach(Exchange::cancel);
    }
}
