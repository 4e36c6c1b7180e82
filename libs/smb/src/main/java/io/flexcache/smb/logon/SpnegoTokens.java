package io.flexcache.smb.logon;

import static java.util.Objects.requireNonNull;

import io.flexcache.volume.Bytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1EncodableVector;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1Enumerated;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1TaggedObject;
import org.bouncycastle.asn1.BERTags;
import org.bouncycastle.asn1.DERGeneralString;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERTaggedObject;
import org.jspecify.annotations.Nullable;

/** SPNEGO's tokens (RFC 4178 section 4.2, MS-SPNG section 2.2.1). Mechanisms are named by their OIDs, with dots. */
final class SpnegoTokens {
    static final String KERBEROS = "1.2.840.113554.1.2.2";

    /** What Windows 2000 made of the above, and every Windows since lists first. */
    static final String MICROSOFT_KERBEROS = "1.2.840.48018.1.2.2";

    static final String NTLM = "1.3.6.1.4.1.311.2.2.10";

    static final int COMPLETED = 0;
    static final int INCOMPLETE = 1;
    static final int REQUEST_MIC = 3;

    private static final ASN1ObjectIdentifier SPNEGO = new ASN1ObjectIdentifier("1.3.6.1.5.5.2");
    private static final int MAX_LIST_BYTES = 512;
    private static final int TOKEN = 2;
    private static final int MIC = 3;

    /**
     * A client's token. What it lacks is empty, and only the first has mechanisms.
     *
     * @param list the mechanisms as they are signed
     */
    record Incoming(List<String> mechanisms, Bytes list, Bytes token, Bytes mic) {}

    private SpnegoTokens() {}

    /** Throws an {@link IllegalArgumentException} for anything else. */
    static Incoming parse(byte[] bytes) {
        try {
            var outer = ASN1TaggedObject.getInstance(ASN1Primitive.fromByteArray(bytes));
            if (outer.hasContextTag(1)) {
                Map<Integer, ASN1Encodable> fields = fields(outer);
                return new Incoming(List.of(), Bytes.EMPTY, octets(fields.get(TOKEN)), octets(fields.get(MIC)));
            }
            var framed = ASN1Sequence.getInstance(outer.getBaseUniversal(false, BERTags.SEQUENCE));
            Map<Integer, ASN1Encodable> fields = fields(ASN1TaggedObject.getInstance(framed.getObjectAt(1)));
            var list = ASN1Sequence.getInstance(requireNonNull(fields.get(0)));
            byte[] signed = list.getEncoded(ASN1Encoding.DER);
            if (!SPNEGO.equals(framed.getObjectAt(0)) || signed.length > MAX_LIST_BYTES) {
                throw new IOException("Not SPNEGO's first token");
            }
            List<String> mechanisms = Stream.of(list.toArray())
                    .map(each -> ASN1ObjectIdentifier.getInstance(each).getId())
                    .toList();
            return new Incoming(mechanisms, Bytes.of(signed), octets(fields.get(TOKEN)), octets(fields.get(MIC)));
        } catch (IOException | RuntimeException malformed) {
            throw new IllegalArgumentException(malformed);
        }
    }

    private static Map<Integer, ASN1Encodable> fields(ASN1TaggedObject choice) {
        Map<Integer, ASN1Encodable> fields = new HashMap<>();
        for (ASN1Encodable each : ASN1Sequence.getInstance(choice, true)) {
            var field = ASN1TaggedObject.getInstance(each);
            fields.put(field.getTagNo(), field.getExplicitBaseObject());
        }
        return fields;
    }

    private static Bytes octets(@Nullable ASN1Encodable field) {
        return field == null
                ? Bytes.EMPTY
                : Bytes.of(ASN1OctetString.getInstance(field).getOctets());
    }

    /** What a server says before it is asked. */
    static byte[] offer(List<String> mechanisms) {
        var list = new DERSequence(
                mechanisms.stream().map(ASN1ObjectIdentifier::new).toArray(ASN1Encodable[]::new));
        var hints =
                new DERSequence(new DERTaggedObject(0, new DERGeneralString("not_defined_in_RFC4178@please_ignore")));
        var init = new DERSequence(new ASN1Encodable[] {new DERTaggedObject(0, list), new DERTaggedObject(3, hints)});
        var framed = new DERSequence(new ASN1Encodable[] {SPNEGO, new DERTaggedObject(0, init)});
        return encoded(new DERTaggedObject(false, BERTags.APPLICATION, 0, framed));
    }

    /** What is empty is left out. */
    static Bytes answer(int state, String mechanism, Bytes token, Bytes mic) {
        var fields = new ASN1EncodableVector();
        fields.add(new DERTaggedObject(0, new ASN1Enumerated(state)));
        if (!mechanism.isEmpty()) {
            fields.add(new DERTaggedObject(1, new ASN1ObjectIdentifier(mechanism)));
        }
        if (token.length() > 0) {
            fields.add(new DERTaggedObject(TOKEN, new DEROctetString(token.toArray())));
        }
        if (mic.length() > 0) {
            fields.add(new DERTaggedObject(MIC, new DEROctetString(mic.toArray())));
        }
        return Bytes.of(encoded(new DERTaggedObject(1, new DERSequence(fields))));
    }

    private static byte[] encoded(ASN1Primitive value) {
        try {
            return value.getEncoded(ASN1Encoding.DER);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }
}
