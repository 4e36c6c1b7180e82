package io.flexcache.nfs.security;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Flavor;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.volume.Bytes;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.ietf.jgss.GSSContext;
import org.ietf.jgss.GSSException;
import org.ietf.jgss.MessageProp;

/** The client's side of RFC 2203. It checks the verifier and the protection of every reply that it opens. */
final class GssClient {
    static final int DATA = 0;
    static final int DESTROY = 3;

    final Line line;
    final GSSContext context;
    final Bytes handle;
    Flavor flavor;
    int sequence;

    /** These change a call's parts before it is signed. */
    UnaryOperator<byte[]> credentialDamage = UnaryOperator.identity();

    UnaryOperator<byte[]> bodyDamage = UnaryOperator.identity();

    GssClient(Line line, Kdc.Start start, Flavor flavor) throws IOException, GSSException {
        this.line = line;
        this.flavor = flavor;
        context = start.context();
        Line.Reply reply = line.exchange(init(line, start.token().toArray()));
        XdrReader in = reply.results();
        handle = in.bytes();
        if (in.int32() != 0) {
            throw new GSSException(GSSException.FAILURE);
        }
        in.int32();
        int window = in.int32();
        byte[] answer = in.bytes().toArray();
        context.initSecContext(answer, 0, answer.length);
        verify(XdrWriter.encode(out -> out.int32(window)), reply.verifier());
    }

    static byte[] init(Line line, byte[] token) {
        return XdrWriter.encode(out -> line.header(out, Line.NFS, 3, 0)
                .int32(Credential.RPCSEC_GSS)
                .nested(() -> out.int32(1).int32(1).int32(0).int32(1).int32(0))
                .int64(0)
                .opaque(token));
    }

    byte[] call(int version, int procedure, Consumer<XdrWriter> arguments) throws GSSException {
        return call(DATA, version, procedure, ++sequence, arguments);
    }

    /** {@code inner} is the sequence number that goes with the arguments. */
    byte[] call(int action, int version, int procedure, int inner, Consumer<XdrWriter> arguments) throws GSSException {
        byte[] header = XdrWriter.encode(out -> line.header(out, Line.NFS, version, procedure)
                .int32(Credential.RPCSEC_GSS)
                .opaque(credentialDamage.apply(XdrWriter.encode(credential -> credential
                        .int32(1)
                        .int32(action)
                        .int32(sequence)
                        .int32(flavor.service())
                        .bytes(handle)))));
        byte[] verifier = sign(header);
        byte[] body = bodyDamage.apply(
                XdrWriter.encode(out -> arguments.accept(flavor == Flavor.KRB5 ? out : out.int32(inner))));
        byte[] token =
                flavor == Flavor.KRB5P ? context.wrap(body, 0, body.length, new MessageProp(0, true)) : sign(body);
        return XdrWriter.encode(out -> {
            out.fixed(header).int32(Credential.RPCSEC_GSS).opaque(verifier);
            switch (flavor) {
                case KRB5I -> out.opaque(body).opaque(token);
                case KRB5P -> out.opaque(token);
                default -> out.fixed(body);
            }
        });
    }

    XdrReader run(int version, int procedure, Consumer<XdrWriter> arguments) throws IOException, GSSException {
        return open(line.exchange(call(version, procedure, arguments)));
    }

    /** The results of the latest call. */
    XdrReader open(Line.Reply reply) throws GSSException {
        assertThat(reply.outcome()).isEqualTo("accepted 0");
        verify(XdrWriter.encode(out -> out.int32(sequence)), reply.verifier());
        if (flavor == Flavor.KRB5) {
            return reply.results();
        }
        byte[] body = reply.results().bytes().toArray();
        if (flavor == Flavor.KRB5I) {
            verify(body, reply.results().bytes());
        } else {
            body = context.unwrap(body, 0, body.length, new MessageProp(0, true));
        }
        XdrReader in = XdrReader.of(body);
        assertThat(in.int32()).isEqualTo(sequence);
        return in;
    }

    private byte[] sign(byte[] message) throws GSSException {
        return context.getMIC(message, 0, message.length, new MessageProp(0, false));
    }

    private void verify(byte[] message, Bytes signature) throws GSSException {
        context.verifyMIC(
                signature.toArray(), 0, signature.length(), message, 0, message.length, new MessageProp(0, false));
    }
}
