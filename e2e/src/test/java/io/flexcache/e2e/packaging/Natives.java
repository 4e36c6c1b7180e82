package io.flexcache.e2e.packaging;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** The platforms for which a node's jars hold RocksDB and Zstandard, as each of the two names them. */
final class Natives {
    private Natives() {}

    static List<String> of(Path dist, String part) throws IOException {
        var names = new ArrayList<String>();
        try (Stream<Path> jars = Files.list(dist.resolve("lib/" + part + "/lib/main"))) {
            for (Path jar : jars.filter(path -> path.getFileName().toString().matches(".*(rocksdb|zstd).*"))
                    .toList()) {
                try (var zip = new ZipFile(jar.toFile())) {
                    zip.stream()
                            .map(ZipEntry::getName)
                            .filter(name -> name.matches(".*\\.(so|dll|dylib|jnilib)"))
                            .forEach(name -> names.add(name.replaceAll("^librocksdbjni-|/libzstd.*", "")));
                }
            }
        }
        return names;
    }
}
