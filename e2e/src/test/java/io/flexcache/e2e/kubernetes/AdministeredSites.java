package io.flexcache.e2e.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.admin.api.CacheStatus;
import io.flexcache.e2e.kubernetes.harness.OnKubernetes;
import io.flexcache.e2e.kubernetes.harness.Site;
import io.flexcache.e2e.kubernetes.harness.Wan;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.Run;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.TestInstance;

/** The origin "o", the write-back cache "back" and the write-around cache "around", in a namespace for each class. */
@OnKubernetes
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class AdministeredSites {
    Site site;
    Wan wan;

    private final List<NfsClient> mounts = new ArrayList<>();

    @BeforeAll
    void start(TestInfo test) {
        site = Site.open(test.getTestClass().orElseThrow().getSimpleName().toLowerCase(Locale.ROOT));
        wan = site.wanTo("o");
        String origin = "origin: {name: o, address: '%s'}, ".formatted(wan.address());
        site.create(Site.ORIGIN, "o", "storage: {size: 1Gi}");
        site.create(Site.VOLUME, "back", origin + "isWritebackEnabled: true");
        site.create(Site.VOLUME, "around", origin + "storage: {size: 64Mi}");
        site.reaches(Site.VOLUME, "back", "WritebackActive", "True");
        site.reaches(Site.VOLUME, "around", "Connected", "True");
    }

    @AfterAll
    void stop() {
        site.close();
    }

    @AfterEach
    void tidy() {
        wan.restore();
        mounts.forEach(NfsClient::close);
        mounts.clear();
    }

    NfsClient mount(String claim, int uid) {
        NfsClient nfs = site.mount(claim, uid);
        mounts.add(nfs);
        return nfs;
    }

    static byte[] random(int length) {
        byte[] data = new byte[length];
        new Random(length).nextBytes(data);
        return data;
    }

    static FileHandle write(NfsClient nfs, FileHandle directory, String name, int length) {
        FileHandle file = nfs.create(directory, name);
        nfs.write(file, 0, random(length));
        return file;
    }

    CacheStatus status(String cache) {
        return site.admin(cache + "-cache").cacheStatus();
    }

    static void assertRefused(Status status, Runnable call) {
        assertThatThrownBy(call::run)
                .isInstanceOfSatisfying(
                        NfsException.class,
                        refusal -> assertThat(refusal.status()).isEqualTo(status));
    }

    static void assertFails(Run run, String... words) {
        assertThat(run.status()).as(run.out()).isNotZero();
        assertThat(run.err()).contains(words);
    }
}
