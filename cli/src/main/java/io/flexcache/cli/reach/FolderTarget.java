package io.flexcache.cli.reach;

import io.flexcache.admin.api.Quota;
import io.flexcache.admin.api.SettingSwap;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.settings.QuotaRules;
import io.flexcache.admin.settings.Setting;
import io.flexcache.volume.UserError;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The node that runs on a data folder of this host. */
public final class FolderTarget implements Target {
    private final Path data;

    public FolderTarget(Path data) {
        this.data = data;
    }

    /** A replica that starts again may have another port and token. */
    @Override
    public AdminClient admin() {
        return AdminClient.of(data);
    }

    @Override
    public Map<String, String> set(Map<String, String> changes) {
        return admin().set(changes).settings();
    }

    @Override
    public Optional<List<Quota>> tryChangingQuotas(UnaryOperator<List<Quota>> edit) {
        String rules = admin().node().settings().get(Setting.QUOTAS.key());
        if (rules == null) {
            throw new UserError("this node has no quotas; run that command at the origin");
        }
        List<Quota> edited = edit.apply(QuotaRules.parse(rules));
        var swap = new SettingSwap(
                Setting.QUOTAS.key(), rules, QuotaRules.toJson(edited).toString());
        return admin().swap(swap) ? Optional.of(edited) : Optional.empty();
    }

    @Override
    public @Nullable String advertisedAddress() {
        return null;
    }

    @Override
    public String howToFetch(String folder) {
        return "The files are in " + folder + ".";
    }

    @Override
    public void close() {}
}
