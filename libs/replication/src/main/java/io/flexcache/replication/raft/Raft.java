package io.flexcache.replication.raft;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.replication.mirror.Mirror;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.step.Batches;
import io.flexcache.replication.step.Part;
import io.flexcache.replication.step.Point;
import io.flexcache.replication.talk.Desk;
import io.flexcache.replication.talk.Member;
import io.flexcache.replication.talk.Secret;
import io.flexcache.volume.file.DurableFiles;
import io.flexcache.volume.loop.Futures;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientAsynchronousProtocol;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.protocol.TransferLeadershipRequest;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.util.ExitUtils;
import org.jspecify.annotations.Nullable;

/** This replica's Ratis server. Any thread may call it. */
public final class Raft implements AutoCloseable {
    /** Ratis keeps each answer for a minute in case its request comes again, unless it is told otherwise. */
    private static final int REMEMBERED_CALLS = 4096;

    private static final Duration CHANGE_POLL = Duration.ofMillis(50);
    private static final Duration CHANGE_PATIENCE = Duration.ofSeconds(60);

    /**
     * What a server starts with.
     *
     * @param dropsDamage whether a log that cannot be read to its end goes on from what can, which may lose acknowledged entries
     */
    public record Setup(
            Path storage, UUID group, Member self, InetSocketAddress address, Secret secret, boolean dropsDamage) {}

    private final RaftServer server;
    private final RaftServer.Division division;
    private final RaftGroupId group;
    private final Mirror mirror;
    private final LogFiles files;
    private final ClientId client = ClientId.randomId();
    private final AtomicLong trimmed = new AtomicLong(-1);
    private final AtomicLong calls = new AtomicLong();

    /** A folder that has applied nothing founds the group. {@code failed} hears why the log can take no more. */
    public Raft(
            Setup setup,
            Desk desk,
            Mirror mirror,
            BiConsumer<Point, @Nullable ByteString> applier,
            Consumer<String> failed)
            throws IOException {
        // Ratis would end the process with a trace where an error says more.
        ExitUtils.disableSystemExit();
        this.mirror = mirror;
        group = RaftGroupId.valueOf(setup.group);
        files = LogFiles.of(setup.storage, setup.group);
        files.dropTornEnd(mirror.marked().index());
        var names = new Names(files.folder());
        var parameters = new Parameters();
        GrpcConfigKeys.TLS.setConf(parameters, setup.secret.forRatis());
        GrpcConfigKeys.Server.setServicesCustomizer(
                parameters,
                (builder, _) -> desk.addTo(builder)
                        .intercept(new Addressee(setup.self.id()))
                        .intercept(new DurableVotes(names)));
        DurableFiles.createFolders(files.folder());
        server = RaftServer.newBuilder()
                .setServerId(RaftPeerId.valueOf(setup.self.id()))
                .setGroup(RaftGroup.valueOf(
                        group, mirror.marked().equals(Point.NONE) ? List.of(peer(setup.self)) : List.of()))
                .setOption(RaftStorage.StartupOption.RECOVER)
                .setStateMachine(new Machine(mirror, names, applier, failed))
                .setProperties(Tuning.of(setup.storage, setup.address, setup.dropsDamage))
                .setParameters(parameters)
                .build();
        try {
            server.start();
            division = server.getDivision(group);
        } catch (RuntimeException e) {
            Throwable cause = e;
            while (cause.getCause() != null) {
                cause = cause.getCause();
            }
            throw new IOException("its Raft log cannot be read: " + cause.getMessage(), e);
        }
    }

    private static RaftPeer peer(Member member) {
        return RaftPeer.newBuilder()
                .setId(member.id())
                .setAddress(member.address().toString())
                .build();
    }

    /** Those of the latest configuration that this replica has, and while that changes, of the one before too. */
    public List<Member> members() {
        return division.getRaftConf().getAllPeers().stream()
                .map(peer -> Member.of(peer.getId().toString(), peer.getAddress()))
                .sorted(Comparator.comparing(Member::id))
                .toList();
    }

    /** The same once no change is under way, as far as this replica has applied the log; else none. */
    public List<Member> committedMembers() {
        RaftConfiguration latest = division.getRaftConf();
        return latest.getPreviousPeers().isEmpty()
                        && latest.getLogEntryIndex() <= mirror.applied().index()
                ? members()
                : List.of();
    }

    /** It may not serve yet. */
    public boolean isElected() {
        return division.getInfo().isLeader();
    }

    /** The member whose entries it takes at present, or itself. */
    public Optional<Member> leader() {
        String id = String.valueOf(division.getInfo().getLeaderId());
        return members().stream().filter(member -> member.id().equals(id)).findAny();
    }

    /** The term in which this replica leads, once it has committed all that earlier leaders left. */
    public OptionalLong leadingTerm() {
        DivisionInfo info = division.getInfo();
        long term = info.getCurrentTerm();
        return info.isLeader() && info.isLeaderReady() && info.getCurrentTerm() == term
                ? OptionalLong.of(term)
                : OptionalLong.empty();
    }

    public long term() {
        return division.getInfo().getCurrentTerm();
    }

    /** Ratis closes itself after a failure or a long pause, and when it hears that it is no member. */
    public boolean isAlive() {
        return division.getInfo().isAlive();
    }

    /** The first entry that the log still has, or -1. */
    public long firstIndex() {
        return whileOpen(RaftLog::getStartIndex).orElse(-1L);
    }

    /** The last entry that this replica has, committed or not. */
    public Point last() {
        return whileOpen(RaftLog::getLastEntryTermIndex)
                .map(last -> new Point(last.getTerm(), last.getIndex()))
                .orElseGet(mirror::marked);
    }

    /** Zero if the log lacks the entry. */
    public long termOf(long index) {
        return whileOpen(log -> log.getTermIndex(index)).map(TermIndex::getTerm).orElse(0L);
    }

    private <T> Optional<T> whileOpen(Function<RaftLog, @Nullable T> read) {
        try {
            return Optional.ofNullable(read.apply(division.getRaftLog()));
        } catch (IllegalStateException _) {
            return Optional.empty();
        }
    }

    /** It is in the log when this returns, or else has failed by then. Completes once a majority has synced it. */
    public CompletableFuture<Void> propose(Part part) {
        RaftClientRequest request = RaftClientRequest.newBuilder()
                .setClientId(client)
                .setServerId(server.getId())
                .setGroupId(group)
                .setCallId(calls.incrementAndGet())
                .setRepliedCallIds(List.of(calls.get() - REMEMBERED_CALLS))
                .setMessage(Message.valueOf(part.encode()))
                .setType(RaftClientRequest.writeRequestType())
                .build();
        try {
            // The server would hand it to another thread, and wait for that.
            return ((RaftClientAsynchronousProtocol) division)
                    .submitClientRequestAsync(request)
                    .thenAccept(reply -> {
                        requireSuccess(reply);
                        // It was then logged in a later term, where no replica takes it.
                        if (term() != part.term()) {
                            throw new CompletionException(new IOException("its term is over"));
                        }
                    });
        } catch (IOException e) {
            return failedFuture(e);
        }
    }

    private static void requireSuccess(RaftClientReply reply) {
        if (!reply.isSuccess()) {
            throw new CompletionException(
                    new IOException(String.valueOf(reply.getException().getMessage()), reply.getException()));
        }
    }

    /** Only the leader can. It returns once new members have caught up and the change is committed. */
    public void changeMembers(List<Member> members) throws IOException {
        // The last change may have outlasted its caller.
        Staging.check(division);
        CompletableFuture<RaftClientReply> reply = server.setConfigurationAsync(new SetConfigurationRequest(
                client,
                server.getId(),
                group,
                calls.incrementAndGet(),
                members.stream().map(Raft::peer).toList()));
        for (long end = System.nanoTime() + CHANGE_PATIENCE.toNanos();
                !reply.isDone() && end - System.nanoTime() > 0; ) {
            Monitors.pause(CHANGE_POLL);
            Staging.check(division);
        }
        finish(reply, CHANGE_POLL);
    }

    public void handOver(Member heir, Duration patience) throws IOException {
        finish(
                server.transferLeadershipAsync(new TransferLeadershipRequest(
                        client,
                        server.getId(),
                        group,
                        calls.incrementAndGet(),
                        RaftPeerId.valueOf(heir.id()),
                        patience.toMillis())),
                patience);
    }

    private static void finish(CompletableFuture<RaftClientReply> reply, Duration patience) throws IOException {
        try {
            reply.thenAccept(Raft::requireSuccess)
                    .orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
        } catch (CompletionException e) {
            Throwable cause = requireNonNullElse(e.getCause(), e);
            throw new IOException(requireNonNullElse(cause.getMessage(), "a majority did not answer in time"), cause);
        }
    }

    /** Drops entries up to this one, as far as the folder has them for good. */
    public void trim(long last) {
        long upTo = Math.min(last, mirror.marked().index() - 1);
        if (upTo > trimmed.getAndAccumulate(upTo, Math::max)) {
            Futures.detach(division.getRaftLog().purge(upTo).exceptionally(_ -> upTo));
        }
    }

    public LogFiles files() {
        return files;
    }

    /** Applies all of the log, committed or not, for a replica that goes on alone. */
    public void absorb() throws IOException {
        RaftLog log = division.getRaftLog();
        mirror.atRest(applied -> {
            var batches = new Batches();
            for (long index = applied.index() + 1; index < log.getNextIndex(); index++) {
                LogEntryProto entry = log.get(index);
                Optional<Batches.Batch> batch = batches.add(
                        new Point(entry.getTerm(), index),
                        entry.hasStateMachineLogEntry()
                                ? entry.getStateMachineLogEntry().getLogData()
                                : null);
                if (batch.isPresent()) {
                    mirror.apply(batch.get());
                }
            }
            return applied;
        });
        mirror.mark();
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
