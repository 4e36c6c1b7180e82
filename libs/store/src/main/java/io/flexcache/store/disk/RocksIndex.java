package io.flexcache.store.disk;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.CompressionType;
import org.rocksdb.FlushOptions;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** The index in RocksDB. It needs no write-ahead log of its own: each commit is one batch and one flush. */
public final class RocksIndex implements Index {
    private static final long CACHE_BYTES = 96 << 20;
    private static final long BOOKKEEPING_BYTES = 256 << 10;

    static {
        RocksDB.loadLibrary();
    }

    private final LRUCache cache = new LRUCache(CACHE_BYTES);
    private final BloomFilter filter = new BloomFilter(10);
    private final Options options = new Options()
            .setCreateIfMissing(true)
            .setAllowFAllocate(false)
            .setCompressionType(CompressionType.LZ4_COMPRESSION)
            .setLevel0FileNumCompactionTrigger(2)
            .setMaxOpenFiles(256)
            .setMaxManifestFileSize(BOOKKEEPING_BYTES)
            .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
            .setMaxLogFileSize(BOOKKEEPING_BYTES)
            .setKeepLogFileNum(1)
            .setStatsDumpPeriodSec(0)
            .setTableFormatConfig(
                    new BlockBasedTableConfig().setBlockCache(cache).setFilterPolicy(filter));
    private final RocksDB db;

    public RocksIndex(Path folder) throws IOException {
        try {
            db = RocksDB.open(options, folder.toString());
        } catch (RocksDBException e) {
            closeOptions();
            throw failure(e);
        }
    }

    @Override
    public byte @Nullable [] get(byte[] key) throws IOException {
        try {
            return db.get(key);
        } catch (RocksDBException e) {
            throw failure(e);
        }
    }

    @Override
    public Cursor seek(byte[] from, byte[] to) {
        var bound = new Slice(to);
        ReadOptions reading = new ReadOptions().setIterateUpperBound(bound);
        RocksIterator rows = db.newIterator(reading);
        rows.seek(from);
        return new Cursor() {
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

    @Override
    public void commit(SortedMap<byte[], Optional<byte[]>> changes) throws IOException {
        try (var batch = new WriteBatch();
                var writing = new WriteOptions();
                var flushing = new FlushOptions()) {
            for (var change : changes.entrySet()) {
                if (change.getValue().isPresent()) {
                    batch.put(change.getKey(), change.getValue().get());
                } else {
                    batch.delete(change.getKey());
                }
            }
            db.write(writing.setDisableWAL(true), batch);
            db.flush(flushing.setWaitForFlush(true).setAllowWriteStall(true));
        } catch (RocksDBException e) {
            throw failure(e);
        }
    }

    @Override
    public long sizeBytes() throws IOException {
        try {
            return db.getLongProperty("rocksdb.live-sst-files-size");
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
        cache.close();
    }

    private static IOException failure(RocksDBException e) {
        return new IOException("The index failed: " + e.getMessage(), e);
    }
}
