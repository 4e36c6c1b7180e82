package io.flexcache.smb;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.drill.NtlmClient;
import io.flexcache.smb.drill.Requests;
import io.flexcache.smb.drill.Wire;
import io.flexcache.smb.keys.Derivation;
import io.flexcache.smb.keys.Encryption;
import io.flexcache.smb.keys.Sealer;
import io.flexcache.smb.keys.Signer;
import io.flexcache.smb.keys.Signing;
import io.flexcache.smb.keys.Transcript;
import io.flexcache.smb.wire.Fields;
import io.flexcache.volume.Bytes;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A client that sends whatever it is told, and checks the signature of all that it gets. */
final class RawClient implements AutoCloseable {
    static final int SIGNED = 0x8;

    /** What the server may have no key for. */
    private static final Set<Status> KEYLESS = Set.of(Status.USER_SESSION_DELETED, Status.ACCESS_DENIED);

    record Answer(ByteBuffer bytes) {
        Status status() {
            return Stream.of(Status.values())
                    .filter(each -> each.code() == bytes.getInt(8))
                    .findFirst()
                    .orElseThrow();
        }

        byte[] token() {
            return Fields.bytes(bytes, bytes.getChar(68), bytes.getChar(70));
        }

        boolean isSigned() {
            return (bytes.getInt(16) & SIGNED) != 0;
        }
    }

    final UUID guid = UUID.randomUUID();
    final Wire wire;
    long nextId;
    long session;
    int tree;
    long previousSession;
    boolean seals;

    @Nullable
    Signer signer;

    private final Queue<Answer> unread = new ArrayDeque<>();
    private Dialect dialect = Dialect.SMB_3_1_1;
    private Signing signing = Signing.AES_CMAC;
    private Encryption cipher = Encryption.AES_128_GCM;
    private Transcript transcript = Transcript.EMPTY;
    private @Nullable Sealer sealer;
    private boolean isBinding;

    RawClient(InetSocketAddress server) {
        wire = new Wire(server);
    }

    RawClient negotiate() {
        return negotiate(dialect, signing, cipher);
    }

    RawClient negotiate(Dialect wanted, Signing algorithm, Encryption mode) {
        return negotiate(wanted, algorithm, mode, UnaryOperator.identity());
    }

    RawClient negotiate(Dialect wanted, Signing algorithm, Encryption mode, UnaryOperator<ByteBuffer> onTheWay) {
        dialect = wanted;
        signing = algorithm;
        cipher = mode;
        ByteBuffer request = onTheWay.apply(Requests.negotiate(guid, dialect, signing, cipher));
        Answer answer = call(request);
        assertThat((int) answer.bytes().getChar(68)).isEqualTo(dialect.code());
        transcript = transcript.plus(List.of(request)).plus(List.of(answer.bytes()));
        return this;
    }

    /** As ann, at the share. */
    RawClient ready() {
        assertThat(logOn("ann", "secret")).isEqualTo(Status.SUCCESS);
        assertThat(connect("\\\\server\\vol")).isEqualTo(Status.SUCCESS);
        return this;
    }

    Status logOn(String user, String password) {
        Answer challenge = setUp(NtlmClient.NEGOTIATE, null);
        if (challenge.status() != Status.MORE_PROCESSING_REQUIRED) {
            return challenge.status();
        }
        NtlmClient.Proof proof = NtlmClient.authenticate(challenge.token(), user, password);
        return setUp(proof.token().toArray(), proof.secret()).status();
    }

    Status bind(RawClient first, String user) {
        isBinding = true;
        session = first.session;
        tree = first.tree;
        signer = first.signer;
        return logOn(user, "secret");
    }

    /** The secret comes with the last token. */
    Answer setUp(byte[] token, @Nullable Bytes secret) {
        ByteBuffer request =
                Requests.sessionSetup(token).put(66, (byte) (isBinding ? 1 : 0)).putLong(80, previousSession);
        send(request);
        transcript = transcript.plus(List.of(request));
        Answer answer = next();
        session = answer.bytes().getLong(40);
        if (secret != null && answer.status() == Status.SUCCESS && (signer == null || isBinding)) {
            var keys = new Derivation(dialect, secret, transcript);
            signer = answer.isSigned() ? new Signer(signing, keys.signingKey()) : null;
            sealer = new Sealer(session, cipher, keys.keyToServer(cipher), keys.keyToClient(cipher));
        }
        transcript = transcript.plus(List.of(answer.bytes()));
        return checked(answer);
    }

    Status connect(String path) {
        Answer answer = call(Requests.treeConnect(path));
        tree = answer.bytes().getInt(36);
        return answer.status();
    }

    Answer call(ByteBuffer request) {
        send(request);
        return receive();
    }

    Status status(ByteBuffer request) {
        return call(request).status();
    }

    void send(ByteBuffer... chain) {
        wire.send(frame(chain));
    }

    /** Gives the requests their ids and protection. */
    byte[] frame(ByteBuffer... chain) {
        int length = Stream.of(chain).mapToInt(ByteBuffer::limit).sum();
        int start = seals ? Sealer.HEADER_BYTES : 0;
        ByteBuffer frame = Fields.allocate(start + length + Sealer.SPARE_BYTES).position(start);
        for (int i = 0; i < chain.length; i++) {
            ByteBuffer request = chain[i].putInt(20, i + 1 < chain.length ? chain[i].limit() : 0);
            boolean isCancel = request.getShort(12) == 12;
            if (!isCancel) {
                request.putLong(24, nextId).putInt(36, tree);
                nextId += request.getChar(6);
            }
            request.putLong(40, session);
            if (signer != null && !seals) {
                request.putInt(16, request.getInt(16) | SIGNED);
                request.put(48, signer.sign(List.of(request), request.getLong(24), false, isCancel));
            }
            frame.put(request.duplicate());
        }
        if (seals) {
            requireNonNull(sealer).seal(frame.clear());
        }
        return Fields.bytes(frame, 0, start + length);
    }

    Answer receive() {
        return checked(next());
    }

    boolean isCutOff() {
        return wire.receive().isEmpty();
    }

    private Answer next() {
        if (unread.isEmpty()) {
            byte[] bytes = wire.receive().orElseThrow(() -> new AssertionError("The server has closed the connection"));
            ByteBuffer frame = Fields.wrap(bytes);
            if (seals || frame.getInt(0) == Sealer.PROTOCOL) {
                frame = Fields.wrap(Arrays.copyOf(bytes, bytes.length + Sealer.SPARE_BYTES));
                assertThat(requireNonNull(sealer).open(frame)).isTrue();
                frame = Fields.slice(frame, Sealer.HEADER_BYTES, bytes.length - Sealer.HEADER_BYTES);
            }
            for (int at = 0, next = -1; next != 0; at += next) {
                next = frame.getInt(at + 20);
                unread.add(new Answer(Fields.slice(frame, at, next == 0 ? frame.limit() - at : next)));
            }
        }
        return unread.remove();
    }

    private Answer checked(Answer answer) {
        boolean isKeylessRefusal =
                KEYLESS.contains(answer.status()) && answer.bytes().getLong(48) == 0;
        if (answer.isSigned() && !isKeylessRefusal) {
            ByteBuffer blanked = Fields.wrap(
                            Fields.bytes(answer.bytes(), 0, answer.bytes().limit()))
                    .put(48, new byte[16]);
            assertThat(Fields.bytes(answer.bytes(), 48, 16))
                    .isEqualTo(requireNonNull(signer).sign(List.of(blanked), blanked.getLong(24), true, false));
        }
        return answer;
    }

    @Override
    public void close() {
        wire.close();
    }
}
