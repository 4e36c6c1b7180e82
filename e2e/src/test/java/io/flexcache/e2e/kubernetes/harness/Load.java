package io.flexcache.e2e.kubernetes.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import java.nio.charset.StandardCharsets;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A pod that writes and syncs numbered files without end, and logs each number once its file is acknowledged. */
public final class Load {
    private static final int LINES = 2000;

    private final App app;
    private int checked;

    private Load(App app) {
        this.app = app;
    }

    public App app() {
        return app;
    }

    public static Load start(Site site, String claim) {
        // A pod that is made before its claim is bound can stay pending for minutes.
        site.volumeOf(claim);
        return new Load(App.running(site, "load", claim, """
                trap exit TERM
                mkdir /data/load
                i=1
                while seq $i $((i + %d)) | dd of=/data/load/$i conv=fsync status=none; do
                  echo $i
                  i=$((i + 1))
                  usleep 250000
                done
                echo failed""".formatted(LINES)));
    }

    private int acknowledged() {
        String last = app.site().shell.kubectl("logs --tail=2 " + app.name()).strip();
        assertThat(last).as("the writer's log").matches("[0-9\n]*");
        return last.isEmpty() ? 0 : Integer.parseInt(last.lines().toList().getLast());
    }

    /** Waits for ten more files, and checks at another node that all those acknowledged since the last check are whole. */
    public void assertGoesOnWithNothingLost(String otherClaim) {
        int before = acknowledged();
        app.site().until("the writer goes on", () -> acknowledged() >= before + 10);
        int files = acknowledged();
        try (NfsClient nfs = app.site().mount(otherClaim)) {
            FileHandle folder = nfs.lookup("load");
            while (checked < files) {
                int file = ++checked;
                assertThat(new String(nfs.readAll(nfs.lookup(folder, Integer.toString(file))), StandardCharsets.UTF_8))
                        .as("file %d", file)
                        .isEqualTo(IntStream.rangeClosed(file, file + LINES)
                                .mapToObj(number -> number + "\n")
                                .collect(Collectors.joining()));
            }
        }
    }
}
