package io.flexcache.replication.seat;

import io.flexcache.replication.group.Report;
import io.flexcache.replication.group.Roster;
import io.flexcache.replication.group.View;
import io.flexcache.replication.lead.SharedFolder;
import io.flexcache.replication.lead.Term;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.repair.Mender;
import io.flexcache.replication.step.SegmentId;
import io.flexcache.replication.talk.Desk;
import io.flexcache.replication.talk.Member;
import io.flexcache.replication.talk.Topic;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.table.Encoder;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A replica that has won a term and outwaited the last lease. It changes the members, and hands over. Any thread may call it. */
public final class Leader implements SharedFolder.Group {
    private static final Logger LOG = Logger.getLogger(Leader.class.getName());
    private static final Duration TICK = Duration.ofMillis(100);
    private static final Duration HAND_OVER = Duration.ofSeconds(2);

    private final Self self;
    private final Engine engine;
    private final Supplier<View> view;
    private final Mender mender;
    private final Term term;
    private final ReentrantLock changing = new ReentrantLock();
    private volatile @Nullable LongFunction<CompletableFuture<Boolean>> check;
    private volatile boolean leaving;

    public Leader(Self self, Engine engine, long number, Supplier<View> view, Mender mender) {
        this.self = self;
        this.engine = engine;
        this.view = view;
        this.mender = mender;
        term = new Term(number, engine.raft()::propose, why -> deposed("a write was not committed: " + why));
    }

    /** Returns once it holds the lease. */
    public void start(Desk desk) {
        engine.applier().onApplied(term::applied);
        Thread.ofPlatform().daemon().name("replica-lease").start(() -> {
            while (true) {
                term.renew();
                Monitors.pause(TICK);
            }
        });
        term.lease().await();
        desk.answer(Topic.JOIN, request -> admit(Member.decode(request)));
        desk.answer(Topic.CHECK, request -> {
            LongFunction<CompletableFuture<Boolean>> ready = check;
            if (ready == null) {
                throw new IOException("its store is not open yet");
            }
            return new Encoder().flag(ready.apply(request.number()).join()).toArray();
        });
    }

    public DataFolder folder() {
        return engine.folder().through(new SharedFolder(term, engine.mirror(), this));
    }

    public boolean holdsLease() {
        return term.lease().isValid();
    }

    /** Call it often. */
    public void watch() {
        if (!engine.raft().leadingTerm().equals(OptionalLong.of(term.number()))) {
            deposed("it has lost the lead");
        } else if (term.lease().isLongOver() && engine.raft().members().size() > 1) {
            deposed("a majority has not synced its writes for too long");
        }
    }

    /** It may be called within Ratis, and while another thread is handing over. */
    private void deposed(String why) {
        if (!leaving) {
            throw self.exit().restart(why);
        }
    }

    /** Slows bulk writes, so that a replica can catch up before the log must drop what it needs. */
    public void holdBack(boolean on) {
        term.holdBack(on);
    }

    private byte[] admit(Member newcomer) throws IOException {
        if (newcomer.name().equals(self.name())) {
            throw new IOException("the leader has that name");
        }
        change(members -> {
            List<Member> next = Stream.concat(without(members, newcomer.name()).stream(), Stream.of(newcomer))
                    .toList();
            if (next.size() > Roster.MAX_REPLICAS) {
                throw new UserError("the group has %d members already; remove one".formatted(members.size()));
            }
            return next;
        });
        LOG.info("Replica %s has joined".formatted(newcomer.name()));
        return new byte[0];
    }

    /** Throws a {@link UserError} if it cannot be done. */
    public void remove(String name) {
        try {
            change(members -> {
                requireMember(members, name);
                if (name.equals(self.name())) {
                    throw new UserError("replica %s leads; first have it give way, with flexcache replica hand-over"
                            .formatted(name));
                }
                List<Member> next = without(members, name);
                if (view.get().reports().stream()
                                .filter(report -> report.isInStep(next))
                                .count()
                        < View.majorityOf(next.size())) {
                    throw new UserError("without replica %s too few would be in step; remove those that are not, first"
                            .formatted(name));
                }
                return next;
            });
        } catch (IOException e) {
            throw new UserError("replica %s was not removed: %s".formatted(name, e.getMessage()), e);
        }
        LOG.info("Replica %s was removed".formatted(name));
    }

    private static List<Member> without(List<Member> members, String name) {
        return members.stream().filter(member -> !member.name().equals(name)).toList();
    }

    private static void requireMember(List<Member> members, String name) {
        List<String> names = members.stream().map(Member::name).distinct().toList();
        if (!names.contains(name)) {
            throw new UserError(
                    "no member is named \"%s\"; there are %s".formatted(Bytes.of(name), String.join(", ", names)));
        }
    }

    private void change(UnaryOperator<List<Member>> how) throws IOException {
        if (!changing.tryLock()) {
            throw new IOException("another change of the members is under way");
        }
        try {
            engine.raft().changeMembers(how.apply(engine.raft().members()));
        } finally {
            changing.unlock();
        }
    }

    /** The member in step that has the most of the log, among those of that name if there is one. Throws a {@link UserError} if there is none. */
    public Member heir(@Nullable String name) {
        View now = view.get();
        if (name != null) {
            requireMember(now.members(), name);
        }
        if (changing.isLocked()) {
            throw new UserError("a change of the members is under way; try again");
        }
        return now.inStep().stream()
                .filter(report -> !report.name().equals(self.name())
                        && (name == null || report.name().equals(name)))
                .max(Comparator.comparingLong(report -> report.progress().last().index()))
                .orElseThrow(() -> new UserError(
                        name == null ? "no other replica is in step" : "replica %s is not in step".formatted(name)))
                .who();
    }

    /** Stops serving for good, and says so in the log, which spares the next leader the wait for its lease. */
    public void release() {
        leaving = true;
        term.release()
                .completeOnTimeout(null, HAND_OVER.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    /** The process must end after it. If it fails, the others hold an election. */
    public void handOver(Member heir) {
        LOG.info("Handing over to replica " + heir.name());
        release();
        try {
            engine.raft().handOver(heir, HAND_OVER);
        } catch (IOException e) {
            LOG.warning("Replica %s has not taken over in time: %s".formatted(heir.name(), e.getMessage()));
        }
    }

    /** The members that take the log, this one first. */
    private List<Report> copies() {
        View now = view.get();
        return now.reports().stream()
                .filter(report -> now.members().contains(report.who()))
                .toList();
    }

    @Override
    public long availableBytes() {
        return copies().stream()
                .mapToLong(Report::availableBytes)
                .reduce(view.get().own().availableBytes(), Math::min);
    }

    @Override
    public boolean mend(SegmentId segment, long position, int bytes, int replica) {
        Optional<Report> source = copies().stream()
                .filter(report -> !report.name().equals(self.name()))
                .skip(replica)
                .findFirst();
        source.ifPresent(report -> mender.mend(segment, position, bytes, report.who()));
        return source.isPresent();
    }

    @Override
    public void opened(LongFunction<CompletableFuture<Boolean>> check) {
        this.check = check;
    }

    @Override
    public void failed(String why) {
        throw self.damaged("its store has failed: " + why);
    }
}
