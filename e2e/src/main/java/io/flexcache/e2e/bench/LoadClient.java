package io.flexcache.e2e.bench;

import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** One run of {@code e2e/bench/nfs-load.c}, which works in a new folder at one server. */
final class LoadClient implements AutoCloseable {
    /** What a phase did: MiB or operations, a second, and the server's CPU time for each. */
    record Result(double rate, double cpuMicros) {}

    private final Process process;
    private final BufferedReader answers;
    private final ProcessHandle server;

    LoadClient(Path program, String url, long serverPid, String folder, int clients) throws IOException {
        server = ProcessHandle.of(serverPid).orElseThrow();
        process = new ProcessBuilder(program.toString(), url, folder, String.valueOf(clients))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        answers = process.inputReader();
        answer();
    }

    static Path compile(Path folder) {
        Path program = folder.resolve("nfs-load");
        String source = Checkout.file("e2e/bench/nfs-load.c").toString();
        Run run = Run.of(new ProcessBuilder("cc", "-O2", "-pthread", source, "-lnfs", "-o", program.toString()), "");
        if (run.status() != 0) {
            throw new IllegalStateException("Cannot build the load; install libnfs-dev:\n" + run.output());
        }
        return program;
    }

    Result run(String phase) throws IOException {
        Duration before = cpu();
        process.outputWriter().append(phase).append('\n').flush();
        List<String> words = List.of(answer().split(" ", -1));
        double count = Double.parseDouble(words.getFirst());
        return new Result(
                count / Double.parseDouble(words.getLast()), cpu().minus(before).toNanos() / 1e3 / count);
    }

    private Duration cpu() {
        return server.info().totalCpuDuration().orElseThrow();
    }

    private String answer() throws IOException {
        String line = answers.readLine();
        if (line == null) {
            throw new IOException("The load failed; its message is above");
        }
        return line;
    }

    @Override
    public void close() {
        process.destroy();
    }
}
