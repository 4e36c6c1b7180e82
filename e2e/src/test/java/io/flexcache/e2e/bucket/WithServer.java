package io.flexcache.e2e.bucket;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.BucketAddress;
import io.flexcache.bucket.s3.Bucket;
import io.flexcache.bucket.s3.BucketAccess;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Run;
import io.flexcache.e2e.node.S3Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** A class's tests share one server. Each has a prefix, which its nodes reach through a relay. */
@Tag("bucket")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class WithServer {
    S3Server server;
    FaultyRelay relay;
    BucketAddress prefix;

    /** The prefix, without the relay. */
    Bucket bucket;

    Path folder;

    @BeforeAll
    void startServer(@TempDir Path objects) {
        server = new S3Server(objects);
    }

    @BeforeEach
    void choosePrefix(@TempDir Path own) {
        folder = own;
        relay = new FaultyRelay(server.address());
        BucketAddress direct = server.prefix("volumes/" + UUID.randomUUID());
        prefix = relay.before(direct);
        bucket = new Bucket(direct, BucketAccess.of(S3Server.KEYS));
    }

    @AfterEach
    void closeRelay() throws IOException {
        relay.close();
        bucket.close();
    }

    @AfterAll
    void stopServer() {
        server.close();
    }

    NodeProcess origin(String name) {
        return S3Server.using(NodeProcess.origin(folder.resolve(name)).size("256Mi"), prefix);
    }

    /** An origin that starts from the newest backup, and has no bucket but what that says. */
    NodeProcess restored(String name, String... flags) {
        return NodeProcess.origin(folder.resolve(name))
                .size("256Mi")
                .environment(S3Server.ENVIRONMENT)
                .flags("--restore-from", prefix.url(), "--restore-endpoint", prefix.endpoint())
                .flags(flags);
    }

    Run backup(Object... arguments) {
        return Run.of(S3Server.backup(prefix, arguments), "");
    }

    String key(String digits) throws IOException {
        return Files.writeString(folder.resolve("key-" + digits), digits.repeat(32))
                .toString();
    }

    List<Bucket.Listed> objects(String under) {
        List<Bucket.Listed> all = new ArrayList<>();
        bucket.list(under, all::addAll);
        return all;
    }

    long bytesUnder(String under) {
        return objects(under).stream().mapToLong(Bucket.Listed::bytes).sum();
    }

    byte[] content(String key) {
        return bucket.get(key, Integer.MAX_VALUE, Optional::of).orElseThrow();
    }

    static void assertFails(Run run, String... words) {
        assertThat(run.status()).as(run.out() + run.err()).isEqualTo(1);
        assertThat(run.err()).contains(words).doesNotContain("Exception");
    }

    static void assertSound(NodeProcess node) {
        node.stop();
        assertThat(Run.flexcache("check", "--data", node.data()).output()).contains("problems: 0");
    }
}
