package io.flexcache.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/** What can befall one file. */
enum Damage {
    MISSING,
    EMPTIED,
    HALVED,
    /** Wherever the file holds anything, so that no checksum escapes. */
    FLIPPED,
    ONE_BIT,
    NOISE;

    void strike(Path file) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        switch (this) {
            case MISSING -> {
                Files.delete(file);
                return;
            }
            case EMPTIED -> bytes = new byte[0];
            case HALVED -> bytes = Arrays.copyOf(bytes, bytes.length / 2);
            case FLIPPED -> {
                for (int at = 11; at < bytes.length; at += 1009) {
                    bytes[at] ^= 4;
                }
            }
            case ONE_BIT -> {
                if (bytes.length > 0) {
                    bytes[bytes.length * 9 / 20] ^= 1;
                }
            }
            case NOISE -> bytes = Fixture.random(bytes.length, bytes.length);
        }
        Files.write(file, bytes);
    }

    static List<Path> filesIn(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(Files::isRegularFile).sorted().toList();
        }
    }

    static String digest(Path file) throws IOException {
        var crc = new CRC32C();
        crc.update(Files.readAllBytes(file));
        return Files.size(file) + ":" + crc.getValue();
    }

    static Map<Path, String> digests(Path folder) throws IOException {
        Map<Path, String> digests = new TreeMap<>();
        for (Path file : filesIn(folder)) {
            digests.put(file, digest(file));
        }
        return digests;
    }

    static Path copy(Path from, Path to) throws IOException {
        for (Path file : filesIn(from)) {
            Path copy = to.resolve(from.relativize(file));
            Files.createDirectories(copy.getParent());
            Files.copy(file, copy);
        }
        return to;
    }
}
