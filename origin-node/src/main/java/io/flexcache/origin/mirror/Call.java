package io.flexcache.origin.mirror;

import io.flexcache.peering.Lane;
import io.flexcache.peering.Link;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.pacing.PacedLink;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** A mirror's end of one link: dialled, then greeting, then welcome, until it ends. Only the loop may call it. */
final class Call implements Link.Listener<Wire.OriginMessage> {
    private static final Duration BEAT = Duration.ofSeconds(2);
    private static final Duration DIAL_TIME = Duration.ofSeconds(10);

    private final Loop loop;
    private final Runnable welcomed;
    private final Consumer<Wire.Batch> batches;
    private final BiConsumer<String, Boolean> ended;
    private final Link<Wire.CacheMessage> link;
    private boolean welcome;
    private boolean closed;
    private long lastHeard;

    /** {@code ended} hears a sentence, and whether it is the origin's own refusal. */
    Call(
            Loop loop,
            Link.Dialer dialer,
            Runnable welcomed,
            Consumer<Wire.Batch> batches,
            BiConsumer<String, Boolean> ended) {
        this.loop = loop;
        this.welcomed = welcomed;
        this.batches = batches;
        this.ended = ended;
        lastHeard = loop.nanos();
        link = PacedLink.dialer(loop, dialer).dial(this);
        loop.after(BEAT, this::beat);
    }

    private void beat() {
        if (loop.nanos() - lastHeard > (welcome ? Feed.SILENCE : DIAL_TIME).toNanos()) {
            closed("it does not answer", false);
        } else if (!closed) {
            if (welcome) {
                send(Wire.CacheMessage.newBuilder().setStagedBytes(0));
            }
            loop.after(BEAT, this::beat);
        }
    }

    boolean isWelcome() {
        return welcome;
    }

    void send(Wire.CacheMessage.Builder message) {
        if (!closed) {
            link.send(Lane.CONTROL, message.build());
        }
    }

    @Override
    public void opened() {
        send(Wire.CacheMessage.newBuilder()
                .setHello(Wire.Hello.newBuilder().setVersion(Protocol.VERSION).addAllCapabilities(Feed.CAPABILITIES)));
    }

    @Override
    public void stirred() {
        lastHeard = loop.nanos();
    }

    @Override
    public void received(Wire.OriginMessage message) {
        stirred();
        if (message.hasRefusal()) {
            closed(Bytes.of(message.getRefusal().getReason()).toString(), true);
        } else if (message.hasWelcome()) {
            welcome = true;
            welcomed.run();
        } else if (message.getBatch().getSerializedSize() > 0) {
            batches.accept(message.getBatch());
        }
    }

    @Override
    public void closed(String why, boolean refused) {
        end(
                (refused ? "Its origin refuses it: " : "It cannot reach its origin: ")
                        + why.replace("This cache", "This mirror"),
                refused);
    }

    void end(String sentence, boolean refused) {
        if (!closed) {
            closed = true;
            link.close();
            ended.accept(sentence, refused);
        }
    }
}
