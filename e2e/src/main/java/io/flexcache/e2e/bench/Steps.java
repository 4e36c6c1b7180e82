package io.flexcache.e2e.bench;

import static java.util.Objects.requireNonNull;

import io.flexcache.e2e.kernel.Guest;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Has one guest run workloads, and files their times once it has finished. */
final class Steps {
    private static final int BULK_MEBIBYTES = 256;

    private record Cell(int step, String workload, Table table, String row) {}

    private final Path folder;
    private final Guest guest;
    private final List<Cell> cells = new ArrayList<>();
    private int step;

    Steps(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
        var random = new Random();
        var block = new byte[1 << 20];
        try (OutputStream out = Files.newOutputStream(folder.resolve("random"))) {
            for (int i = 0; i < BULK_MEBIBYTES; i++) {
                random.nextBytes(block);
                out.write(block);
            }
        }
        this.guest = new Guest(folder, Duration.ofHours(3), "bench");
    }

    /** A folder on a server, and the version of NFS to mount it with. */
    record Place(InetSocketAddress server, String version, String folder) {}

    void time(Place place, List<String> workloads, Table table, String row) throws IOException {
        System.out.println(place.folder() + ", " + row + ": " + String.join(" ", workloads));
        workloads.forEach(workload -> cells.add(new Cell(step, workload, table, row)));
        run(place, String.join(" ", workloads));
    }

    /** Removes the large files. */
    void tidy(Place place) throws IOException {
        run(place, "tidy");
    }

    private void run(Place place, String workloads) throws IOException {
        send(place.server().getPort() + " " + place.version() + " " + place.folder() + " " + workloads + "\n");
        guest.awaitStep(String.valueOf(step));
    }

    private void send(String command) throws IOException {
        Files.writeString(folder.resolve(step + ".command"), command);
        guest.meet(String.valueOf(step++), () -> {});
    }

    void finish() throws IOException {
        send("");
        Map<String, String> millis = guest.results();
        cells.forEach(cell -> cell.table()
                .put(
                        cell.row(),
                        cell.workload(),
                        Long.parseLong(requireNonNull(millis.get(cell.step() + "." + cell.workload()))) / 1000.0));
    }
}
