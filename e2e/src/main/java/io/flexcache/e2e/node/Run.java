package io.flexcache.e2e.node;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** A command that has run to its end. */
public record Run(int status, String out, String err) {
    private static final Duration PATIENCE = Duration.ofMinutes(5);

    public static Run flexcache(Object... arguments) {
        return of(Checkout.flexcache(Stream.of(arguments).map(String::valueOf).toList()), "");
    }

    public static Run of(ProcessBuilder builder, String input) {
        try {
            Process process = builder.start();
            CompletableFuture<String> out = text(process.getInputStream());
            CompletableFuture<String> err = text(process.getErrorStream());
            try (OutputStream in = process.getOutputStream()) {
                in.write(input.getBytes(StandardCharsets.UTF_8));
            }
            if (!process.waitFor(PATIENCE)) {
                process.destroyForcibly();
                throw new IllegalStateException(builder.command() + " did not end");
            }
            return new Run(process.exitValue(), out.join(), err.join());
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException("cannot run " + builder.command(), e);
        }
    }

    private static CompletableFuture<String> text(InputStream stream) {
        return CompletableFuture.supplyAsync(
                () -> {
                    try (stream) {
                        return new String(stream.readAllBytes(), StandardCharsets.UTF_8);
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                },
                task -> Thread.ofPlatform().daemon().start(task));
    }

    /** The standard output of a command that must have succeeded. */
    public String output() {
        if (status != 0) {
            throw new IllegalStateException("exit status %d:%n%s%s".formatted(status, out, err));
        }
        return out;
    }
}
