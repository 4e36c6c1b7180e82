package io.flexcache.e2e.bench;

import io.flexcache.admin.api.OriginStatus;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.e2e.node.Run;
import java.nio.file.Path;
import java.util.List;

/** What deduplication saves on copies of the JDK, and what it costs on data that has no equal. */
final class Duplicated {
    private static final int MIB = 1 << 20;
    private static final int WRITERS = 8;
    private static final int FILE_MIB = 64;
    private static final int ROUNDS = 5;
    private static final int COPIES = 10;
    private static final String PLAIN = "plain";
    private static final String DEDUPLICATED = "deduplicated";

    private Duplicated() {}

    static String measure(Path folder) {
        var rates = new Table("MiB of unique data written a second");
        for (int round = 0; round < ROUNDS; round++) {
            for (String row : List.of(PLAIN, DEDUPLICATED)) {
                try (NodeProcess origin = origin(folder, row).start()) {
                    rates.put(row, "just started", write(origin, "first"));
                    var _ = write(origin, "second");
                    rates.put(row, "warm", write(origin, "third"));
                    origin.loseDisk();
                }
            }
        }
        rates.ratioByRound("**deduplicated ÷ plain**", DEDUPLICATED, PLAIN);
        var space = new Table("MiB in use");
        try (NodeProcess origin = origin(folder, DEDUPLICATED).start()) {
            double one = copy(origin, 0);
            double all = one;
            for (int copy = 1; copy < COPIES; copy++) {
                all = copy(origin, copy);
            }
            space.put(DEDUPLICATED, "one copy", one);
            space.put(DEDUPLICATED, "ten copies", all);
            space.put(DEDUPLICATED, "**ten ÷ one**", all / one);
        }
        return rates.markdown() + "\n" + space.markdown();
    }

    private static NodeProcess origin(Path folder, String row) {
        return Pod.around(NodeProcess.origin(folder.resolve(row)))
                .size("8Gi")
                .flags("--deduplication=" + row.equals(DEDUPLICATED));
    }

    private static double copy(NodeProcess origin, int number) {
        Run.flexcache(
                        "import",
                        "--data",
                        origin.data(),
                        "--from",
                        System.getProperty("java.home"),
                        "--path",
                        "/copy-" + number)
                .output();
        OriginStatus status = origin.admin().originStatus();
        return (status.totalBytes() - status.freeBytes()) / (double) MIB;
    }

    private static double write(NodeProcess origin, String name) {
        double rate = WRITERS
                * FILE_MIB
                / Bench.seconds(() -> Bench.inParallel(WRITERS, 0, WRITERS, writer -> {
                    try (NfsClient nfs = NfsClient.mount(origin.nfsAddress())) {
                        FileHandle file = nfs.create(nfs.root(), name + writer);
                        for (long piece = 0; piece < FILE_MIB; piece++) {
                            nfs.writeUnstable(file, piece * MIB, Bench.random(MIB));
                        }
                        nfs.commit(file);
                    }
                }));
        if (origin.admin().originStatus().sharedBytes() > 0) {
            throw new IllegalStateException("the data was not unique");
        }
        return rate;
    }
}
