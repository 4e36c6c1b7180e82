package io.flexcache.smb.dispatch;

import io.flexcache.smb.call.FileId;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.negotiate.Negotiator;
import io.flexcache.smb.wire.Control;
import io.flexcache.smb.wire.Fields;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.function.Supplier;

/** The control codes that are about the server, whichever share they come through (MS-SMB2 section 3.3.5.15). */
final class ServerControls {
    private static final int DFS_GET_REFERRALS = 0x6_0194;
    private static final int DFS_GET_REFERRALS_EX = 0x6_01B0;
    private static final int QUERY_NETWORK_INTERFACE_INFO = 0x14_01FC;
    private static final int VALIDATE_NEGOTIATE_INFO = 0x14_0204;

    private static final int INTERFACE_BYTES = 152;
    private static final int SPREADS_OVER_CORES = 0x1;
    private static final long NOMINAL_BITS_PER_SECOND = 10_000_000_000L;

    private final Negotiator negotiator;

    ServerControls(Negotiator negotiator) {
        this.negotiator = negotiator;
    }

    /** Nothing for a code that is the share's to answer. */
    Optional<Reply> answer(Exchange exchange) {
        var control = new Control(exchange.message());
        Status.NOT_SUPPORTED.raiseIf(!control.isFileSystemControl());
        return switch (control.code()) {
            case DFS_GET_REFERRALS, DFS_GET_REFERRALS_EX -> throw new Refusal(Status.FS_DRIVER_REQUIRED);
            case VALIDATE_NEGOTIATE_INFO ->
                reply(
                        control,
                        () -> negotiator.validate(
                                exchange.connection().agreement(), control.input(), control.maxOutput()));
            case QUERY_NETWORK_INTERFACE_INFO ->
                reply(
                        control,
                        () -> networkInterface(
                                exchange.connection().link().local(),
                                exchange.tree().host()));
            default -> Optional.empty();
        };
    }

    private static Optional<Reply> reply(Control control, Supplier<ByteBuffer> answer) {
        Status.INVALID_PARAMETER.raiseIf(!control.namesNoFile());
        ByteBuffer output = answer.get();
        Status.BUFFER_TOO_SMALL.raiseIf(output.remaining() > control.maxOutput());
        return Optional.of(control.reply(Status.SUCCESS, FileId.RELATED, output));
    }

    /**
     * Section 2.2.32.5. Behind a Service or any other translation, the node's own address is not one that the client can
     * reach. So it is given only to a client that has called the server by it.
     */
    private static ByteBuffer networkInterface(InetAddress local, String calledBy) {
        Status.NOT_SUPPORTED.raiseIf(!isLiteralOf(local, calledBy));
        boolean isVersion4 = local instanceof Inet4Address;
        return Fields.allocate(INTERFACE_BYTES)
                .putInt(4, 1)
                .putInt(8, SPREADS_OVER_CORES)
                .putLong(16, NOMINAL_BITS_PER_SECOND)
                .putShort(24, (short) (isVersion4 ? 0x2 : 0x17))
                .put(isVersion4 ? 28 : 32, local.getAddress());
    }

    private static boolean isLiteralOf(InetAddress address, String text) {
        try {
            return InetAddress.ofLiteral(text).equals(address);
        } catch (IllegalArgumentException _) {
            return false;
        }
    }
}
