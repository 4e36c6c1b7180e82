package io.flexcache.replication.raft;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.replication.mirror.Mirror;
import io.flexcache.replication.step.Point;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.apache.ratis.statemachine.impl.FileListSnapshotInfo;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/** Hands committed entries to the applier. Its snapshot is the folder itself, at its mark. */
final class Machine extends BaseStateMachine {
    private final Mirror mirror;
    private final Names names;
    private final BiConsumer<Point, @Nullable ByteString> applier;
    private final Consumer<String> failed;

    Machine(Mirror mirror, Names names, BiConsumer<Point, @Nullable ByteString> applier, Consumer<String> failed) {
        this.mirror = mirror;
        this.names = names;
        this.applier = applier;
        this.failed = failed;
    }

    @Override
    public void initialize(RaftServer server, RaftGroupId group, RaftStorage storage) throws IOException {
        super.initialize(server, group, storage);
        setLastAppliedTermIndex(
                TermIndex.valueOf(mirror.marked().term(), mirror.marked().index()));
    }

    @Override
    public @Nullable SnapshotInfo getLatestSnapshot() {
        Point marked = mirror.marked();
        return marked.equals(Point.NONE) ? null : new FileListSnapshotInfo(List.of(), marked.term(), marked.index());
    }

    @Override
    public CompletableFuture<Message> applyTransaction(TransactionContext transaction) {
        LogEntryProto entry = transaction.getLogEntry();
        applier.accept(
                new Point(entry.getTerm(), entry.getIndex()),
                entry.getStateMachineLogEntry().getLogData());
        updateLastAppliedTermIndex(entry.getTerm(), entry.getIndex());
        return completedFuture(Message.EMPTY);
    }

    @Override
    public void notifyTermIndexUpdated(long term, long index) {
        applier.accept(new Point(term, index), null);
        super.notifyTermIndexUpdated(term, index);
    }

    /** Ratis calls it with each sync of its log, before it counts the entries as durable. */
    @Override
    public CompletableFuture<Void> flush(long index) {
        try {
            names.sync();
        } catch (IOException e) {
            notifyLogFailed(e, null);
        }
        return completedFuture(null);
    }

    @Override
    public void notifyLogFailed(Throwable cause, @Nullable LogEntryProto entry) {
        failed.accept("its Raft log cannot be written: " + cause.getMessage());
    }
}
