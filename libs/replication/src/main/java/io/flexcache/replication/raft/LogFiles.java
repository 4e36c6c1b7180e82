package io.flexcache.replication.raft;

import io.flexcache.volume.file.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The files of a Raft log, and how much of it to keep. */
public record LogFiles(Path folder) {
    private static final Pattern SEGMENT = Pattern.compile("log_(?:[0-9]+-([0-9]+)|inprogress_([0-9]+))");

    /** One segment. */
    public record Piece(long lastIndex, long bytes) {}

    public static LogFiles of(Path storage, UUID group) {
        return new LogFiles(storage.resolve(group.toString()).resolve("current"));
    }

    /** Whether the file of its term and its vote is there. */
    public boolean exists() {
        return Files.exists(folder.resolve("raft-meta"));
    }

    private Path membersFile() {
        return folder.resolve("raft-meta.conf");
    }

    /** The latest committed members, as Ratis keeps them. */
    public byte[] members() throws IOException {
        return Files.readAllBytes(membersFile());
    }

    /** Drops every entry and keeps the vote, as installing a snapshot would. Ratis must not be running. */
    public void skipAhead(byte[] members) throws IOException {
        for (Path file : DurableFiles.list(folder)) {
            if (SEGMENT.matcher(String.valueOf(file.getFileName())).matches()) {
                Files.delete(file);
            }
        }
        DurableFiles.replace(membersFile(), members);
    }

    /** Entries up to {@code durable} are known to have been synced. */
    void dropTornEnd(long durable) throws IOException {
        for (Path file : DurableFiles.list(folder)) {
            Matcher name = SEGMENT.matcher(String.valueOf(file.getFileName()));
            if (name.matches() && name.group(2) != null) {
                TornEnd.drop(file, Long.parseLong(name.group(2)), durable);
            }
        }
    }

    /** What the log may take on disk beside a store of this size. Half of it is kept for replicas that fall behind. */
    public static long budget(long sizeBytes) {
        return Math.clamp(sizeBytes / 8, 96L << 20, 2L << 30);
    }

    /** The segments' sizes at one moment, newest first. */
    public record Sizes(List<Piece> pieces) {
        public long bytes() {
            return pieces.stream().mapToLong(Piece::bytes).sum();
        }

        /** The last entry that need not be kept, or -1. */
        public long surplusUpTo(long keptBytes) {
            long bytes = 0;
            for (Piece piece : pieces) {
                if (bytes >= keptBytes) {
                    return piece.lastIndex;
                }
                bytes += piece.bytes;
            }
            return -1;
        }
    }

    public Sizes measure() throws IOException {
        List<Piece> pieces = new ArrayList<>();
        for (Path file : DurableFiles.list(folder)) {
            Matcher name = SEGMENT.matcher(String.valueOf(file.getFileName()));
            if (name.matches()) {
                pieces.add(new Piece(
                        name.group(1) == null ? Long.MAX_VALUE : Long.parseLong(name.group(1)),
                        file.toFile().length()));
            }
        }
        return new Sizes(pieces.stream()
                .sorted(Comparator.comparingLong(Piece::lastIndex).reversed())
                .toList());
    }
}
