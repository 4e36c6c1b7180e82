package io.flexcache.store.disk;

import io.flexcache.volume.file.DurableFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Checkpoint;
import org.rocksdb.CompressionType;
import org.rocksdb.FlushOptions;
import org.rocksdb.IndexType;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.LiveFileMetaData;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.SstFileReader;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** One RocksDB database. It needs no write-ahead log of its own: each commit is one batch and one flush. */
final class RocksIndex implements AutoCloseable {
    private static final long CACHE_BYTES = 96 << 20;
    private static final long BOOKKEEPING_BYTES = 256 << 10;
    private static final int MAX_OPEN_FILES = 192;

    static {
        loadLibrary();
    }

    /** Left to itself, RocksDB keeps its unpacked library until an orderly exit, so each crash or failover would leave one. */
    private static void loadLibrary() {
        try {
            Path unpacked = Files.createTempDirectory("rocksdb");
            NativeLibraryLoader.getInstance().loadLibrary(unpacked.toString());
            DurableFiles.deleteFolder(unpacked);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot unpack RocksDB's library", e);
        }
        RocksDB.loadLibrary();
    }

    /** One for the process. It holds the files' own indexes and filters too, a part at a time, or they would grow with the rows. */
    private static final LRUCache CACHE = new LRUCache(CACHE_BYTES, 4, false, 0.5);

    /** What a database is opened for. Only reading is sure to change nothing in its folder. */
    enum Purpose {
        READING,
        WRITING,
        CREATING
    }

    private final BloomFilter filter = new BloomFilter(10);
    private final Options options = new Options()
            .setAllowFAllocate(false)
            .setCompressionType(CompressionType.LZ4_COMPRESSION)
            .setLevel0FileNumCompactionTrigger(2)
            .setMaxOpenFiles(MAX_OPEN_FILES)
            .setTableCacheNumshardbits(2)
            .setMaxManifestFileSize(BOOKKEEPING_BYTES)
            .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
            .setMaxLogFileSize(BOOKKEEPING_BYTES)
            .setKeepLogFileNum(1)
            .setStatsDumpPeriodSec(0)
            .setTableFormatConfig(new BlockBasedTableConfig()
                    .setBlockCache(CACHE)
                    .setFilterPolicy(filter)
                    .setIndexType(IndexType.kTwoLevelIndexSearch)
                    .setPartitionFilters(true)
                    .setCacheIndexAndFilterBlocks(true)
                    .setCacheIndexAndFilterBlocksWithHighPriority(true)
                    .setPinTopLevelIndexAndFilter(true)
                    .setPinL0FilterAndIndexBlocksInCache(true));
    private final RocksDB db;

    RocksIndex(Path folder, Purpose purpose) throws IOException {
        try {
            db = purpose == Purpose.READING
                    ? RocksDB.openReadOnly(options, folder.toString())
                    : RocksDB.open(options.setCreateIfMissing(purpose == Purpose.CREATING), folder.toString());
        } catch (RocksDBException e) {
            closeOptions();
            throw failure(e);
        }
    }

    byte @Nullable [] get(byte[] key) throws IOException {
        try {
            return db.get(key);
        } catch (RocksDBException e) {
            throw failure(e);
        }
    }

    Index.Cursor seek(byte[] from, byte[] to) {
        var bound = new Slice(to);
        ReadOptions reading = new ReadOptions().setIterateUpperBound(bound);
        RocksIterator rows = db.newIterator(reading);
        rows.seek(from);
        return new Index.Cursor() {
            private boolean started;

            @Override
            public Map.@Nullable Entry<byte[], byte[]> next() throws IOException {
                if (started) {
                    rows.next();
                }
                started = true;
                if (rows.isValid()) {
                    return Map.entry(rows.key(), rows.value());
                }
                try {
                    rows.status();
                    return null;
                } catch (RocksDBException e) {
                    throw failure(e);
                }
            }

            @Override
            public void close() {
                rows.close();
                reading.close();
                bound.close();
            }
        };
    }

    /** The changes as {@link #commit} takes them. */
    static byte[] batch(SortedMap<byte[], Optional<byte[]>> changes, byte[] lastKey, byte[] lastValue)
            throws IOException {
        try (var batch = new WriteBatch()) {
            for (var change : changes.entrySet()) {
                if (change.getValue().isPresent()) {
                    batch.put(change.getKey(), change.getValue().get());
                } else {
                    batch.delete(change.getKey());
                }
            }
            batch.put(lastKey, lastValue);
            return batch.data();
        } catch (RocksDBException e) {
            throw failure(e);
        }
    }

    void commit(byte[] changes) throws IOException {
        try (var batch = new WriteBatch(changes);
                var writing = new WriteOptions();
                var flushing = new FlushOptions()) {
            db.write(writing.setDisableWAL(true), batch);
            db.flush(flushing.setWaitForFlush(true).setAllowWriteStall(true));
        } catch (RocksDBException e) {
            throw failure(e);
        }
    }

    long property(String name) throws IOException {
        try {
            return db.getLongProperty("rocksdb." + name);
        } catch (RocksDBException e) {
            throw failure(e);
        }
    }

    /** The files that hold the rows, by their numbers. */
    NavigableMap<Long, Path> tables() {
        NavigableMap<Long, Path> tables = new TreeMap<>();
        for (LiveFileMetaData file : db.getLiveFilesMetaData()) {
            tables.put(Long.valueOf(file.fileName().replaceAll("[^0-9]", "")), Path.of(file.path(), file.fileName()));
        }
        return tables;
    }

    /** Reads all of such a file from the disk, and throws if it is not whole. */
    static void verify(Path table) throws IOException {
        try (var plain = new Options();
                var reader = new SstFileReader(
                        plain.setTableFormatConfig(new BlockBasedTableConfig().setNoBlockCache(true)))) {
            reader.open(table.toString());
            reader.verifyChecksum();
        } catch (RocksDBException e) {
            throw failure(e);
        }
    }

    /** Makes a new folder that holds the database as it is, by hard links. */
    void linkInto(Path folder) throws IOException {
        try (Checkpoint checkpoint = Checkpoint.create(db)) {
            checkpoint.createCheckpoint(folder.toString());
        } catch (RocksDBException e) {
            throw failure(e);
        }
    }

    @Override
    public void close() {
        db.close();
        closeOptions();
    }

    private void closeOptions() {
        options.close();
        filter.close();
    }

    private static IOException failure(RocksDBException e) {
        return new IOException(e.getMessage(), e);
    }
}
