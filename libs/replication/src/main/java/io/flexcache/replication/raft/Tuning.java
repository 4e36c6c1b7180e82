package io.flexcache.replication.raft;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;

/** Where Ratis's defaults do not fit. */
final class Tuning {
    /** Long enough that a busy machine keeps its leader, and short enough for a failover within 15 s. */
    private static final TimeDuration LEAST_SILENCE = TimeDuration.valueOf(3, TimeUnit.SECONDS);

    private static final TimeDuration MOST_SILENCE = TimeDuration.valueOf(5, TimeUnit.SECONDS);

    private Tuning() {}

    static RaftProperties of(Path storage, InetSocketAddress address, boolean dropsDamage) {
        var properties = new RaftProperties();
        RaftServerConfigKeys.setStorageDir(properties, List.of(storage.toFile()));
        GrpcConfigKeys.Server.setHost(properties, address.getAddress().getHostAddress());
        GrpcConfigKeys.Server.setPort(properties, address.getPort());
        GrpcConfigKeys.setFlowControlWindow(properties, SizeInBytes.valueOf("8MB"));

        RaftServerConfigKeys.Rpc.setTimeoutMin(properties, LEAST_SILENCE);
        RaftServerConfigKeys.Rpc.setTimeoutMax(properties, MOST_SILENCE);
        RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMin(
                properties, TimeDuration.valueOf(300, TimeUnit.MILLISECONDS));
        RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMax(properties, TimeDuration.valueOf(1, TimeUnit.SECONDS));
        RaftServerConfigKeys.Rpc.setRequestTimeout(properties, TimeDuration.valueOf(10, TimeUnit.SECONDS));
        RaftServerConfigKeys.LeaderElection.setLeaderStepDownWaitTime(properties, MOST_SILENCE);
        RaftServerConfigKeys.setStagingCatchupGap(properties, 100);
        RaftServerConfigKeys.setStagingTimeout(properties, MOST_SILENCE.multiply(2));

        // A replica that is too far behind rebuilds itself, beside Ratis.
        RaftServerConfigKeys.Log.Appender.setInstallSnapshotEnabled(properties, false);
        RaftServerConfigKeys.Log.Appender.setWaitTimeMin(properties, TimeDuration.ZERO);
        RaftServerConfigKeys.Log.Appender.setRetryPolicy(properties, "1ms,10, 500ms,1000000000");
        // It would cost a second sync for each commit.
        RaftServerConfigKeys.Log.setLogMetadataEnabled(properties, false);
        // So that no segment is filled and closed without a sync of its name. Our entries are group commits already.
        RaftServerConfigKeys.Log.setForceSyncNum(properties, 3);
        // With it a follower takes an append that starts where one in flight does for the same, and acknowledges it
        // unwritten.
        RaftServerConfigKeys.Log.setAppendEntriesComposeEnabled(properties, false);
        RaftServerConfigKeys.Log.setPurgeGap(properties, 1);
        RaftServerConfigKeys.Log.setSegmentSizeMax(properties, SizeInBytes.valueOf("8MB"));
        RaftServerConfigKeys.Log.setSegmentCacheSizeMax(properties, SizeInBytes.valueOf("48MB"));
        RaftServerConfigKeys.Log.setCorruptionPolicy(
                properties,
                dropsDamage
                        ? RaftServerConfigKeys.Log.CorruptionPolicy.WARN_AND_RETURN
                        : RaftServerConfigKeys.Log.CorruptionPolicy.EXCEPTION);
        return properties;
    }
}
