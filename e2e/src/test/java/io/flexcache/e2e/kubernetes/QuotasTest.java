package io.flexcache.e2e.kubernetes;

import static io.flexcache.e2e.kubernetes.harness.Site.ORIGIN;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.Quota;
import io.flexcache.admin.api.QuotaUsage;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.nfs.status.Status;
import java.util.List;
import org.junit.jupiter.api.Test;

/** spec.quotas and flexcache quota, with real nodes. */
class QuotasTest extends AdministeredSites {
    private static final int MIB = 1 << 20;

    @Test
    void aWriteBackWriterIsRefusedAtTheLimitAndTheResourceSaysSo() {
        NfsClient back = mount("back", 1000);
        FileHandle team = back.mkdir(back.root(), "team");
        site.change(
                ORIGIN,
                "o",
                "{'quotas': [{'user': 1000, 'bytes': '8Mi'}, {'folder': '/team', 'files': 3}, {'folder': 'later', 'files': 1}]}");
        assertThat(site.reaches(ORIGIN, "o", "WithinQuotas", "NoSuchFolder")).contains("folder later");

        FileHandle file = write(back, team, "file", 8 * MIB);
        assertRefused(Status.DQUOT, () -> back.writeUnstable(file, 8 * MIB, random(1)));
        back.create(team, "second");
        assertRefused(Status.DQUOT, () -> back.create(team, "third"));
        assertRefused(Status.XDEV, () -> back.rename(team, "file", back.root(), "file"));
        NfsClient around = mount("around", 1000);
        assertRefused(Status.DQUOT, () -> write(around, around.root(), "more", 1));
        NfsClient other = mount("around", 1001);
        write(other, other.root(), "unlimited", MIB);
        assertThat(other.readAll(file)).isEqualTo(random(8 * MIB));

        assertThat(site.reaches(ORIGIN, "o", "WithinQuotas", "QuotaReached")).contains("user 1000");
        site.until("the event", () -> site.events("o").contains("Warning QuotaReached"));
        assertThat(site.get(ORIGIN, "o").at("/status/quotas/0/usedBytes").asLong())
                .isEqualTo(8 * MIB);
        assertThat(site.flexcache("quota", "o").output()).containsPattern("folder team +8.0 MiB +- +3 +3 +Reached");

        site.flexcache("quota", "o", "--user", "1000", "--bytes", "1Gi").output();
        site.flexcache("quota", "o", "--folder", "team", "--remove").output();
        site.reaches(ORIGIN, "o", "WithinQuotas", "True");
        write(back, team, "third", MIB);
    }

    @Test
    void aBadQuotaIsNamedAndChangesNothing() {
        List<Quota> before =
                site.admin("o-origin").quotas().stream().map(QuotaUsage::quota).toList();
        assertFails(site.flexcache("quota", "o", "--user", "alice", "--files", "1"), "numeric id");
        assertFails(site.flexcache("quota", "o", "--folder", "/a/b", "--files", "1"), "a folder in the volume's root");
        assertFails(site.flexcache("quota", "o", "--group", "5", "--remove"), "group 5 has no quota");
        site.patch(
                ORIGIN,
                "o",
                "{\"spec\": {\"quotas\": [{\"user\": 1, \"files\": 1}, {\"user\": 1, \"bytes\": \"1Gi\"}]}}");
        assertThat(site.reaches(ORIGIN, "o", "Applied", "InvalidSetting")).contains("user 1 has two quotas");
        assertThat(site.admin("o-origin").quotas().stream().map(QuotaUsage::quota))
                .isEqualTo(before);
        site.change(ORIGIN, "o", "{'quotas': []}");
    }
}
