package io.flexcache.replication.talk;

import io.flexcache.volume.UserError;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.ECParameterSpec;
import java.security.spec.ECPoint;
import java.security.spec.ECPrivateKeySpec;
import java.security.spec.ECPublicKeySpec;
import java.time.Instant;
import java.util.Date;
import java.util.UUID;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLException;
import javax.security.auth.x500.X500Principal;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.thirdparty.io.grpc.netty.GrpcSslContexts;
import org.apache.ratis.thirdparty.io.netty.handler.ssl.ClientAuth;
import org.apache.ratis.thirdparty.io.netty.handler.ssl.SslContext;
import org.apache.ratis.thirdparty.io.netty.handler.ssl.SslContextBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/**
 * The TLS identity of all of a group's replicas. Its key follows from their shared secret, so there is nothing to hand out,
 * and each end accepts only a peer that holds the same key.
 */
public final class Secret {
    private static final Pattern FORM = Pattern.compile("[!-~]{32,1024}");
    private static final String CURVE = "secp256r1";

    private final KeyManager keys;
    private final SameKey trust;

    Secret(String secret) {
        try {
            KeyPair pair = derive(secret);
            var name = new X500Principal("CN=flexcache-replica");
            X509Certificate certificate = new JcaX509CertificateConverter()
                    .getCertificate(new JcaX509v3CertificateBuilder(
                                    name,
                                    BigInteger.ONE,
                                    Date.from(Instant.EPOCH),
                                    Date.from(Instant.parse("9999-12-31T23:59:59Z")),
                                    name,
                                    pair.getPublic())
                            .build(new JcaContentSignerBuilder("SHA256withECDSA").build(pair.getPrivate())));
            KeyStore store = KeyStore.getInstance("JKS");
            store.load(null, null);
            store.setKeyEntry("replica", pair.getPrivate(), new char[0], new X509Certificate[] {certificate});
            KeyManagerFactory factory = KeyManagerFactory.getInstance("SunX509");
            factory.init(store, new char[0]);
            keys = factory.getKeyManagers()[0];
            trust = new SameKey(pair.getPublic());
        } catch (GeneralSecurityException | OperatorCreationException | IOException e) {
            throw new IllegalStateException("Every JDK has P-256", e);
        }
    }

    /** Throws a {@link UserError} for a file that holds no fit secret. */
    public static Secret read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            String text = new String(in.readNBytes(4096), StandardCharsets.UTF_8)
                    .replace("\uFEFF", "")
                    .strip();
            if (!FORM.matcher(text).matches()) {
                throw new UserError(
                        "%s must hold a secret of 32 to 1,024 ASCII characters, without spaces; make one with \"openssl rand -hex 32\""
                                .formatted(file));
            }
            return new Secret(text);
        } catch (NoSuchFileException e) {
            throw new UserError("The replicas' secret %s does not exist.".formatted(file), e);
        } catch (IOException e) {
            throw new UserError("Cannot read the replicas' secret %s: %s.".formatted(file, e.getMessage()), e);
        }
    }

    /** For a server that nobody is to reach. */
    public static Secret random() {
        return new Secret(UUID.randomUUID().toString());
    }

    private static KeyPair derive(String secret) throws GeneralSecurityException {
        AlgorithmParameters parameters = AlgorithmParameters.getInstance("EC");
        parameters.init(new ECGenParameterSpec(CURVE));
        ECParameterSpec curve = parameters.getParameterSpec(ECParameterSpec.class);
        byte[] seed = MessageDigest.getInstance("SHA-512")
                .digest(("flexcache replicas " + secret).getBytes(StandardCharsets.US_ASCII));
        BigInteger scalar = new BigInteger(1, seed)
                .mod(curve.getOrder().subtract(BigInteger.ONE))
                .add(BigInteger.ONE);
        var point = org.bouncycastle.crypto.ec.CustomNamedCurves.getByName(CURVE)
                .getG()
                .multiply(scalar)
                .normalize();
        KeyFactory factory = KeyFactory.getInstance("EC");
        return new KeyPair(
                factory.generatePublic(new ECPublicKeySpec(
                        new ECPoint(
                                point.getAffineXCoord().toBigInteger(),
                                point.getAffineYCoord().toBigInteger()),
                        curve)),
                factory.generatePrivate(new ECPrivateKeySpec(scalar, curve)));
    }

    public GrpcTlsConfig forRatis() {
        return new GrpcTlsConfig(keys, trust, true);
    }

    SslContext forServer() {
        return build(
                GrpcSslContexts.configure(SslContextBuilder.forServer(keys)).clientAuth(ClientAuth.REQUIRE));
    }

    SslContext forClient() {
        return build(GrpcSslContexts.forClient().keyManager(keys));
    }

    private SslContext build(SslContextBuilder builder) {
        try {
            return builder.trustManager(trust).protocols("TLSv1.3").build();
        } catch (SSLException e) {
            throw new IllegalStateException("Cannot set up TLS", e);
        }
    }
}
