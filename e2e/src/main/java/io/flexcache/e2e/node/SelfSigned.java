package io.flexcache.e2e.node;

import java.nio.file.Path;

/** A server's certificate that is its own authority, and names only 127.0.0.1. */
public final class SelfSigned {
    private SelfSigned() {}

    /** Writes the files {@code key} and {@code ca.crt}, and gives the second. */
    public static Path in(Path folder) {
        String command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=server"
                + " -addext subjectAltName=IP:127.0.0.1 -keyout key -out ca.crt";
        Run.of(new ProcessBuilder(command.split(" ")).directory(folder.toFile()), "")
                .output();
        return folder.resolve("ca.crt");
    }
}
