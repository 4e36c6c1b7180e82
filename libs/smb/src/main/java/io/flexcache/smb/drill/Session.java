package io.flexcache.smb.drill;

import static java.util.Objects.requireNonNull;

import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.keys.Derivation;
import io.flexcache.smb.keys.Encryption;
import io.flexcache.smb.keys.Sealer;
import io.flexcache.smb.keys.Signer;
import io.flexcache.smb.keys.Signing;
import io.flexcache.smb.keys.Transcript;
import io.flexcache.smb.wire.Fields;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One user at the share, in dialect 3.1.1, with one chain under way at a time. It takes the server's signatures on trust. */
final class Session implements AutoCloseable {
    private static final Encryption CIPHER = Encryption.AES_128_GCM;
    private static final int SIGNED = 0x8;
    private static final long UNASKED = -1;

    private final Wire wire;
    private Transcript transcript = Transcript.EMPTY;
    private long nextId;
    private long id;
    private int tree;
    private @Nullable Signer signer;
    private @Nullable Sealer sealer;

    Session(InetSocketAddress server, String user, String password, Signing signing, boolean seals) {
        wire = new Wire(server);
        recorded(Status.SUCCESS, Requests.negotiate(UUID.randomUUID(), Dialect.SMB_3_1_1, signing, CIPHER));
        ByteBuffer challenge = recorded(Status.MORE_PROCESSING_REQUIRED, Requests.sessionSetup(NtlmClient.NEGOTIATE));
        id = challenge.getLong(40);
        NtlmClient.Proof proof = NtlmClient.authenticate(
                Fields.bytes(challenge, challenge.getChar(68), challenge.getChar(70)), user, password);
        ByteBuffer last = Requests.sessionSetup(proof.token().toArray());
        call(Status.SUCCESS, last);
        var keys = new Derivation(Dialect.SMB_3_1_1, proof.secret(), transcript.plus(List.of(last)));
        if (seals) {
            sealer = new Sealer(id, CIPHER, keys.keyToServer(CIPHER), keys.keyToClient(CIPHER));
        } else {
            signer = new Signer(signing, keys.signingKey());
        }
        tree = call(Status.SUCCESS, Requests.treeConnect("\\\\localhost\\vol")).getInt(36);
    }

    private ByteBuffer recorded(Status expected, ByteBuffer request) {
        ByteBuffer response = call(expected, request);
        transcript = transcript.plus(List.of(request)).plus(List.of(response));
        return response;
    }

    /** Gives the first response, and throws unless each has that status. */
    ByteBuffer call(Status expected, ByteBuffer... chain) {
        send(chain);
        List<ByteBuffer> responses = new ArrayList<>();
        while (responses.size() < chain.length) {
            receive(responses);
        }
        for (ByteBuffer response : responses) {
            if (response.getInt(8) != expected.code()) {
                throw new IllegalStateException("command %d got the status %08x, not %s"
                        .formatted(response.getShort(12), response.getInt(8), expected));
            }
        }
        return responses.getFirst();
    }

    private void send(ByteBuffer... chain) {
        int start = sealer == null ? 0 : Sealer.HEADER_BYTES;
        int end = start + Stream.of(chain).mapToInt(ByteBuffer::limit).sum();
        ByteBuffer frame = Fields.allocate(end + Sealer.SPARE_BYTES).position(start);
        for (ByteBuffer request : chain) {
            request.putInt(20, frame.position() + request.limit() < end ? request.limit() : 0)
                    .putLong(24, nextId)
                    .putInt(36, tree)
                    .putLong(40, id);
            if (signer != null) {
                request.putInt(16, request.getInt(16) | SIGNED);
                request.put(48, signer.sign(List.of(request), nextId, false, false));
            }
            nextId += request.getChar(6);
            frame.put(request.duplicate());
        }
        if (sealer != null) {
            sealer.seal(frame.clear());
        }
        wire.send(Fields.bytes(frame, 0, end));
    }

    /** Leaves out interim responses and breaks. */
    private void receive(List<ByteBuffer> responses) {
        byte[] bytes = wire.receive().orElseThrow(() -> new IllegalStateException("the server closed the connection"));
        ByteBuffer frame = Fields.wrap(bytes);
        if (frame.getInt(0) == Sealer.PROTOCOL) {
            frame = Fields.wrap(Arrays.copyOf(bytes, bytes.length + Sealer.SPARE_BYTES));
            if (!requireNonNull(sealer).open(frame)) {
                throw new IllegalStateException("a frame cannot be decrypted");
            }
            frame = Fields.slice(frame, Sealer.HEADER_BYTES, bytes.length - Sealer.HEADER_BYTES);
        }
        for (int at = 0, next = -1; next != 0; at += next) {
            next = frame.getInt(at + 20);
            if (frame.getInt(at + 8) != Status.PENDING.code() && frame.getLong(at + 24) != UNASKED) {
                responses.add(Fields.slice(frame, at, next == 0 ? frame.limit() - at : next));
            }
        }
    }

    @Override
    public void close() {
        wire.close();
    }
}
