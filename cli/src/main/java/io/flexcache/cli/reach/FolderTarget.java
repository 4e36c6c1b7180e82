package io.flexcache.cli.reach;

import io.flexcache.admin.client.AdminClient;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The node that runs on a data folder of this host. */
public final class FolderTarget implements Target {
    private final AdminClient admin;

    public FolderTarget(Path data) {
        admin = AdminClient.of(data);
    }

    @Override
    public AdminClient admin() {
        return admin;
    }

    @Override
    public Map<String, String> set(Map<String, String> changes) {
        return admin.set(changes).settings();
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
