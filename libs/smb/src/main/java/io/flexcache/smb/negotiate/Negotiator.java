package io.flexcache.smb.negotiate;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.keys.Encryption;
import io.flexcache.smb.keys.Signing;
import io.flexcache.smb.wire.Fields;
import io.flexcache.smb.wire.FirstContact;
import io.flexcache.smb.wire.Violation;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Answers a negotiate (MS-SMB2 sections 3.3.5.3 and 3.3.5.4). Any thread may call it. */
public final class Negotiator {
    private static final int BODY = Request.HEADER_BYTES;
    private static final int RESPONSE_BYTES = 64;
    private static final int WILDCARD = 0x02FF;

    /** The agreement is null while the client is to negotiate again. */
    public record Outcome(@Nullable Agreement agreement, Reply reply) {}

    private final UUID server;
    private final Supplier<byte[]> mechanisms;
    private final BooleanSupplier requiresSigning;

    public Negotiator(UUID server, Supplier<byte[]> mechanisms, BooleanSupplier requiresSigning) {
        this.server = server;
        this.mechanisms = mechanisms;
        this.requiresSigning = requiresSigning;
    }

    public Outcome answer(FirstContact contact) {
        var unknown = new Agreement.Offer(UUID.randomUUID(), 0, 0);
        if (contact == FirstContact.ANY_DIALECT) {
            return new Outcome(null, reply(older(Dialect.SMB_2_1, unknown), WILDCARD, List.of()));
        }
        Agreement agreement = older(Dialect.SMB_2_0_2, unknown);
        return new Outcome(agreement, reply(agreement, agreement.dialect().code(), List.of()));
    }

    /** Throws a {@link Refusal} if there can be no agreement. */
    public Outcome answer(ByteBuffer message) {
        int count = message.getChar(BODY + 2);
        Status.INVALID_PARAMETER.raiseIf(count == 0);
        Dialect dialect = newest(message, BODY + 36, count).orElseThrow(() -> new Refusal(Status.NOT_SUPPORTED));
        var offer = new Agreement.Offer(
                Fields.guid(message, BODY + 12), message.getChar(BODY + 4), message.getInt(BODY + 8));
        if (dialect != Dialect.SMB_3_1_1) {
            Agreement agreement = older(dialect, offer);
            return new Outcome(agreement, reply(agreement, dialect.code(), List.of()));
        }
        var contexts = new Contexts(message, message.getInt(BODY + 28), message.getChar(BODY + 32));
        var agreement = new Agreement(
                dialect,
                offer,
                contexts.signing(offer.mayBind()),
                contexts.encryption(),
                requiresSigning.getAsBoolean());
        return new Outcome(agreement, reply(agreement, dialect.code(), contexts.answers(agreement.signing())));
    }

    private Agreement older(Dialect dialect, Agreement.Offer offer) {
        boolean isThird = dialect.isAtLeast(Dialect.SMB_3_0);
        return new Agreement(
                dialect,
                offer,
                isThird ? Signing.AES_CMAC : Signing.HMAC_SHA256,
                isThird && (offer.capabilities() & Agreement.ENCRYPTION) != 0 ? Encryption.AES_128_CCM : null,
                requiresSigning.getAsBoolean());
    }

    private static Optional<Dialect> newest(ByteBuffer in, int index, int count) {
        ByteBuffer codes = Fields.slice(in, index, 2 * count);
        return Stream.of(Dialect.values())
                .filter(dialect -> IntStream.range(0, count).anyMatch(i -> codes.getChar(2 * i) == dialect.code()))
                .max(Comparator.naturalOrder());
    }

    private Reply reply(Agreement agreement, int dialect, List<ByteBuffer> contexts) {
        byte[] token = mechanisms.get();
        int room = contexts.stream().mapToInt(each -> each.remaining() + 8).sum();
        ByteBuffer out = Fields.allocate(RESPONSE_BYTES + token.length + room)
                .putShort((short) (RESPONSE_BYTES + 1))
                .putShort((short) agreement.securityMode())
                .putShort((short) dialect)
                .putShort((short) contexts.size());
        Fields.putGuid(out, server)
                .putInt(agreement.capabilities())
                .putInt(agreement.maxBytes(Command.IOCTL))
                .putInt(agreement.maxBytes(Command.READ))
                .putInt(agreement.maxBytes(Command.WRITE))
                .putLong(Fields.fileTime(Instant.now()))
                .putLong(0)
                .putShort((short) (BODY + RESPONSE_BYTES))
                .putShort((short) token.length)
                .putInt(contexts.isEmpty() ? 0 : Fields.alignedTo8(BODY + RESPONSE_BYTES + token.length))
                .put(token);
        contexts.forEach(each -> out.position(Fields.alignedTo8(out.position())).put(each));
        return Reply.of(out.flip());
    }

    /** Says again, now signed, what was agreed, or throws a {@link Violation} if the client recalls it otherwise (section 3.3.5.15.12). */
    public ByteBuffer validate(Agreement agreement, ByteBuffer input, int maxOutput) {
        ByteBuffer out = Fields.allocate(24);
        Violation.raiseIf(
                agreement.dialect() == Dialect.SMB_3_1_1 || maxOutput < out.limit(), "it validates out of place");
        var offer = new Agreement.Offer(Fields.guid(input, 4), input.getChar(20), input.getInt(0));
        // A client that came through SMB 1 straight to 2.0.2 has made no offer.
        boolean isSameOffer = offer.equals(agreement.offer())
                || (agreement.dialect() == Dialect.SMB_2_0_2
                        && agreement.offer().securityMode() == 0);
        Violation.raiseIf(
                !isSameOffer || !newest(input, 24, input.getChar(22)).equals(Optional.of(agreement.dialect())),
                "its negotiate was altered on the way");
        return Fields.putGuid(out.putInt(agreement.capabilities()), server)
                .putShort((short) agreement.securityMode())
                .putShort((short) agreement.dialect().code())
                .flip();
    }
}
