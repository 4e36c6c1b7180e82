package io.flexcache.e2e.bench;

import io.flexcache.e2e.kernel.Guest;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** Has one guest run workloads, and files their times. */
final class Steps {
    static final int BULK_BYTES = 256 << 20;

    /** A folder on a server, the version of NFS or "smb" to mount it with and any options after a comma, and the row that its times go in. */
    record Place(InetSocketAddress server, String version, String folder, String row) {}

    private final Path folder;
    private final Guest guest;
    private int step;

    /** With a realm's folder as its argument, the guest joins that. */
    Steps(Path folder, Object... arguments) throws IOException {
        this.folder = Files.createDirectories(folder);
        Files.write(folder.resolve("random"), Bench.random(BULK_BYTES));
        this.guest = new Guest(folder, Duration.ofHours(3), "bench", arguments);
    }

    /** Several places run side by side. */
    void time(List<String> workloads, Table table, Place... places) throws IOException {
        var command = new StringBuilder();
        for (int job = 0; job < places.length; job++) {
            Place place = places[job];
            command.append("%d %d %s %s %s\n"
                    .formatted(
                            job,
                            place.server().getPort(),
                            place.version(),
                            place.folder(),
                            String.join(" ", workloads)));
        }
        Path times = folder.resolve(step + ".times");
        send(command.toString());
        guest.awaitStep(String.valueOf(step));
        for (String line : Files.readAllLines(times)) {
            String[] words = line.split(" ", -1);
            Place place = places[Integer.parseInt(words[0])];
            double seconds = Long.parseLong(words[2]) / 1e6;
            table.put(place.row(), words[1], seconds);
            System.out.printf(Locale.ROOT, "%s %s %.3f%n", place.folder(), words[1], seconds);
        }
    }

    /** Removes the large files. */
    void tidy(Place... places) throws IOException {
        time(List.of("tidy"), new Table(""), places);
    }

    private void send(String command) throws IOException {
        Files.writeString(folder.resolve(step + ".command"), command);
        guest.meet(String.valueOf(step++), () -> {});
    }

    void finish() throws IOException {
        send("");
        guest.results();
    }
}
