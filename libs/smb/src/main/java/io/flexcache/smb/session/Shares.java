package io.flexcache.smb.session;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.wire.Fields;
import io.flexcache.volume.loop.Loop;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.logging.Logger;

/** Connects sessions to the two shares: the volume, and the one for pipes (MS-SMB2 section 3.3.5.7). */
public final class Shares {
    public static final String VOLUME = "vol";
    public static final String PIPES = "IPC$";

    static final int MAX_TREES = 64;

    private static final Logger LOG = Logger.getLogger(Shares.class.getName());
    private static final Duration QUIET = Duration.ofSeconds(10);
    private static final int BODY = Request.HEADER_BYTES;
    private static final int MAX_PATH_BYTES = 1024;
    private static final int DISK = 1;
    private static final int PIPE = 2;
    private static final int NO_OFFLINE_CACHING = 0x30;
    private static final int ALL_ACCESS = 0x1F_01FF;
    private static final int READ_ACCESS = 0x12_00A9;

    private final Loop loop;
    private final Service files;
    private final Service pipes;
    private final Supplier<Optional<String>> obstacle;
    private long loggedAt;

    /** {@code obstacle} says why the volume cannot be served at the moment. */
    public Shares(Loop loop, Service files, Service pipes, Supplier<Optional<String>> obstacle) {
        this.loop = loop;
        this.files = files;
        this.pipes = pipes;
        this.obstacle = obstacle;
        loggedAt = loop.nanos() - QUIET.toNanos();
    }

    public Reply connect(Answering exchange, Session session) {
        ByteBuffer message = exchange.request().bytes();
        Status.INVALID_PARAMETER.raiseIf(message.getChar(BODY + 6) > MAX_PATH_BYTES);
        String path = Fields.text(message, message.getChar(BODY + 4), message.getChar(BODY + 6));
        int cut = path.lastIndexOf('\\');
        Status.INVALID_PARAMETER.raiseIf(!path.startsWith("\\\\") || cut < 2);
        String name = path.substring(cut + 1).replace("\0", "");
        boolean isVolume = name.equalsIgnoreCase(VOLUME);
        Status.BAD_NETWORK_NAME.raiseIf(!isVolume && !name.equalsIgnoreCase(PIPES));
        Status.INSUFFICIENT_RESOURCES.raiseIf(session.trees().size() >= MAX_TREES);
        if (isVolume) {
            obstacle.get().ifPresent(why -> refuse(exchange.connection().link().peer(), why));
        }
        var tree = new Connected(session.nextTreeId(), session, isVolume ? files : pipes, path.substring(2, cut));
        session.trees().put(tree.id(), tree);
        exchange.answerAsTree(tree.id());
        return Reply.of(Fields.allocate(16)
                .putShort((short) 16)
                .putShort((short) (isVolume ? DISK : PIPE))
                .putInt(isVolume ? 0 : NO_OFFLINE_CACHING)
                .putInt(0)
                .putInt(isVolume && session.isReadOnly() ? READ_ACCESS : ALL_ACCESS)
                .flip());
    }

    private void refuse(InetAddress client, String why) {
        if (loop.nanos() - loggedAt >= QUIET.toNanos()) {
            loggedAt = loop.nanos();
            LOG.warning(() -> "Refused the share to the SMB client %s: %s".formatted(client.getHostAddress(), why));
        }
        throw new Refusal(Status.REQUEST_NOT_ACCEPTED);
    }
}
