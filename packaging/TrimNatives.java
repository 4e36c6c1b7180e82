import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Removes from a jar of RocksDB or Zstandard the native libraries of other architectures, which are most of its size.
 * Those for Linux, with either C library, and for macOS stay. It is Java because a build may have no zip command.
 *
 * <pre>java TrimNatives.java "amd64 arm64" JAR...</pre>
 */
final class TrimNatives {
    private static final Pattern NATIVE = Pattern.compile("\\.(so|dll|dylib|jnilib)$");
    private static final Map<String, Pattern> NATIVES_OF = Map.of(
            "amd64", Pattern.compile("linux64|osx-x86_64|linux/amd64/|darwin/x86_64/"),
            "arm64", Pattern.compile("linux-aarch64|osx-arm64|(linux|darwin)/aarch64/"),
            "ppc64le", Pattern.compile("linux[-/]ppc64le"),
            "riscv64", Pattern.compile("linux[-/]riscv64"),
            "s390x", Pattern.compile("linux[-/]s390x"));

    public static void main(String[] args) throws IOException {
        List<String> architectures = List.of(args[0].split(" "));
        for (String jar : List.of(args).subList(1, args.length)) {
            trim(Path.of(jar), architectures);
        }
    }

    private static void trim(Path jar, List<String> architectures) throws IOException {
        try (FileSystem zip = FileSystems.newFileSystem(jar);
                Stream<Path> entries = Files.walk(zip.getPath("/"))) {
            List<Path> natives =
                    entries.filter(entry -> NATIVE.matcher(entry.toString()).find()).toList();
            for (String architecture : architectures) {
                if (natives.stream().noneMatch(entry -> isFor(architecture, entry))) {
                    System.err.printf("flexcache: %s has no native library for %s%n", jar.getFileName(), architecture);
                    System.exit(1);
                }
            }
            for (Path entry : natives) {
                if (architectures.stream().noneMatch(architecture -> isFor(architecture, entry))) {
                    Files.delete(entry);
                }
            }
        }
    }

    private static boolean isFor(String architecture, Path entry) {
        return NATIVES_OF.get(architecture).matcher(entry.toString()).find();
    }
}
