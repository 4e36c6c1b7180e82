package io.flexcache.replication;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.flexcache.peering.trust.Address;
import io.flexcache.replication.group.Home;
import io.flexcache.replication.group.Lineage;
import io.flexcache.replication.group.Report;
import io.flexcache.replication.group.Roster;
import io.flexcache.replication.group.Standing;
import io.flexcache.replication.group.Survey;
import io.flexcache.replication.group.View;
import io.flexcache.replication.mirror.Monitors;
import io.flexcache.replication.raft.LogFiles;
import io.flexcache.replication.relay.Relay;
import io.flexcache.replication.seat.Engine;
import io.flexcache.replication.seat.Exit;
import io.flexcache.replication.seat.Leader;
import io.flexcache.replication.seat.Seat;
import io.flexcache.replication.seat.Self;
import io.flexcache.replication.talk.Desk;
import io.flexcache.replication.talk.Dialer;
import io.flexcache.replication.talk.Member;
import io.flexcache.replication.talk.Secret;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** This process as one of a node's replicas. One thread runs {@link #awaitLead} and then the node; any thread may call the rest. */
public final class Replica {
    private static final Logger LOG = Logger.getLogger(Replica.class.getName());
    private static final Duration POLL = Duration.ofMillis(20);
    private static final Duration LAST_WORK = Duration.ofSeconds(1);
    /** Replicas that are stopped together hear of each other within this. */
    private static final Duration TOGETHER = Duration.ofMillis(300);

    /**
     * What a replica is started with.
     *
     * @param folder opens the data folder, or throws a {@link UserError}
     */
    public record Setup(
            Path data,
            Supplier<DataFolder> folder,
            String name,
            Supplier<Roster> roster,
            InetSocketAddress listen,
            Secret secret,
            String version) {}

    /**
     * What the node does in a handover.
     *
     * @param quieten keeps back new requests, and gives the others time to be answered; the next leader would run them twice
     * @param last comes before the process ends
     */
    public record Parting(Runnable quieten, Runnable last) {}

    private final Setup setup;
    private final Self self;
    private final Desk desk = new Desk();
    private final Dialer dialer;
    private final Survey survey;
    private final Lobby lobby;
    private final Relay relay;
    private volatile Report.Limits limits;
    private volatile @Nullable Seat seat;
    private volatile boolean gathering;
    private volatile @Nullable Parting parting;

    /** Throws a {@link UserError} for a folder that cannot be used. */
    public Replica(Setup setup, Report.Limits limits) {
        this(setup, limits, new Exit(true));
    }

    Replica(Setup setup, Report.Limits limits, Exit exit) {
        this.setup = setup;
        this.limits = limits;
        Address address = setup.roster.get().addressOf(setup.name);
        try {
            self = new Self(new Home(setup.data), setup.name, address, exit);
        } catch (IOException e) {
            throw unusable(e);
        }
        self.home()
                .standing()
                .map(Standing::name)
                .filter(name -> !name.equals(setup.name))
                .ifPresent(name -> {
                    throw new UserError("The data folder %s is that of replica %s, not %s."
                            .formatted(setup.data, name, setup.name));
                });
        dialer = new Dialer(setup.secret);
        survey = new Survey(setup.name, setup.roster, this::report, dialer);
        lobby = new Lobby(self, survey, dialer, setup.roster, setup.folder);
        relay = new Relay(
                desk,
                dialer,
                this::leaderAddress,
                () -> seat().filter(own -> own.engine().raft().isElected()).isPresent(),
                this::isServing);
    }

    private UserError unusable(IOException e) {
        return new UserError("Cannot use the data folder %s: %s.".formatted(setup.data, e.getMessage()), e);
    }

    /** Follows for as long as it takes, and then gives the folder for the node to run on. */
    public DataFolder awaitLead() {
        try {
            Seat taken = takeSeat();
            Leader leader = taken.awaitLead(desk);
            if (taken.engine().mirror().segments().list().isEmpty()) {
                gather(taken);
            }
            return leader.folder();
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    private Seat takeSeat() throws IOException {
        survey.start(desk);
        Runnable closeLobby;
        try {
            closeLobby = desk.listen(setup.listen, setup.secret);
        } catch (IOException e) {
            throw new UserError(
                    "Cannot listen for replicas on %s:%d: %s. Choose another address with --replica-listen or --replicas."
                            .formatted(
                                    setup.listen.getHostString(),
                                    setup.listen.getPort(),
                                    requireNonNullElse(e.getCause(), e).getMessage()),
                    e);
        }
        lobby.pass();
        DataFolder folder = setup.folder.get();
        closeLobby.run();
        Engine engine = Engine.start(self, folder, desk, setup.listen, setup.secret);
        if (self.standing().phase() == Standing.Phase.SUSPECT) {
            LOG.warning("No replica leads, so this one goes on with what it has");
            self.home().keep(self.standing().in(Standing.Phase.MEMBER));
        }
        List<Member> members = engine.raft().members();
        if (members.size() == 1
                && members.getFirst().id().equals(self.member().id())
                && !members.contains(self.member())) {
            throw self.become(
                    self.standing().in(Standing.Phase.FORCED), "it is the only member, and has a new address");
        }
        var taken = new Seat(self, engine, survey, this::view, dialer);
        seat = taken;
        return taken;
    }

    /** A new volume's first write must not rest on one disk. */
    private void gather(Seat taken) {
        gathering = true;
        while (!taken.engine().raft().committedMembers().stream()
                .map(Member::name)
                .toList()
                .containsAll(setup.roster.get().addresses().keySet())) {
            Monitors.pause(POLL);
        }
        gathering = false;
    }

    /** Hears that the node serves. */
    public void serving(Parting parting) {
        this.parting = parting;
    }

    public boolean isServing() {
        return parting != null;
    }

    public void limit(Report.Limits changed) {
        limits = changed;
    }

    public Relay relay() {
        return relay;
    }

    private Optional<Seat> seat() {
        return Optional.ofNullable(seat);
    }

    private Leader leader() {
        return seat().flatMap(Seat::leader)
                .orElseThrow(() -> new UserError("replica %s does not lead".formatted(setup.name)));
    }

    /** Raft hears of a new leader first. A replica without it has only the reports. */
    private Optional<Address> leaderAddress() {
        return seat().flatMap(own -> own.engine().raft().leader())
                .map(Member::address)
                .or(() -> survey.leaderOf(
                                survey.superseding(self.home().lineage()).isPresent()
                                        ? Lineage.NONE
                                        : self.home().lineage())
                        .map(report -> report.who().address()));
    }

    public View view() {
        return new View(report(), survey.others());
    }

    private Report report() {
        Seat taken = seat;
        // A follower must see that the members are no older than the entry.
        Report.Progress progress = taken == null ? lobby.progress() : taken.progress();
        long logToCome = LogFiles.budget(limits.sizeBytes()) - (taken == null ? 0 : taken.logBytes());
        return new Report(
                self.member(),
                taken == null ? lobby.state() : stateIn(taken),
                taken == null
                        ? lobby.detail()
                        : taken.engine()
                                .applier()
                                .shortage()
                                .orElse(taken.follower().refusal()),
                self.home().lineage(),
                self.exit().isStopping(),
                setup.version,
                Math.max(0, setup.data.toFile().getUsableSpace() - Math.max(0, logToCome)),
                limits,
                progress,
                taken == null ? List.of() : taken.engine().raft().members());
    }

    private Report.State stateIn(Seat taken) {
        if (taken.leader().filter(Leader::holdsLease).isPresent()) {
            return isServing() ? Report.State.LEADING : gathering ? Report.State.GATHERING : Report.State.WAITING;
        }
        if (self.standing().phase() == Standing.Phase.JOINING) {
            return Report.State.JOINING;
        }
        if (survey.leaderOf(self.home().lineage()).isEmpty()) {
            return Report.State.WAITING;
        }
        return taken.follower().lag().isLagging() ? Report.State.LAGGING : Report.State.FOLLOWING;
    }

    /** Whether clients should be sent here. A failover does not change it. */
    public boolean isReady() {
        return isServing()
                || seat().filter(own -> self.standing().phase() == Standing.Phase.MEMBER
                                && own.follower().lag().isRecent())
                        .isPresent();
    }

    /** How often it has mended its segments from another's since the start. */
    public long mended() {
        return seat().map(Seat::mended).orElse(0L);
    }

    /** For the leader. Throws a {@link UserError} if it cannot be done. */
    public void remove(String name) {
        leader().remove(name);
    }

    /** For the leader. Gives the work, which ends this run, or throws a {@link UserError}. */
    public Runnable handOver(@Nullable String name) {
        Leader leader = leader();
        if (setup.name.equals(name)) {
            return () -> {};
        }
        Member heir = leader.heir(name);
        return () -> {
            Parting node = requireNonNull(parting);
            node.quieten.run();
            leader.handOver(heir);
            Monitors.attempt(node.last, LAST_WORK);
            throw self.exit().restart("it has handed over");
        };
    }

    /** What forcing this replica to lead may lose. Throws a {@link UserError} where it must not be. */
    public String lossOfForcing() {
        survey.refresh();
        return Solo.lossOfForcing(view(), self.home().standing());
    }

    /** Makes this replica the only member, durably. Gives the work that ends this run. */
    public Runnable force() {
        try {
            self.home().keep(self.standing().in(Standing.Phase.FORCED));
        } catch (IOException e) {
            throw unusable(e);
        }
        return () -> {
            throw self.exit().restart("it is forced to lead");
        };
    }

    /**
     * Ends the process as soon as the group can do without this replica, or the timeout is over. It returns only for a leader
     * that none can follow, which must stop as a single node does, and then {@link #close}.
     */
    public void stop(Duration timeout) {
        self.exit().begin();
        long end = System.nanoTime() + timeout.toNanos();
        if (timeout.isPositive()) {
            Monitors.pause(TOGETHER);
            survey.refresh();
        }
        if (isServing()) {
            if (view().spare() < 0) {
                return;
            }
            try {
                handOver(null).run();
            } catch (UserError e) {
                LOG.warning("Cannot hand over: " + e.getMessage());
                return;
            }
        }
        if (isNeeded()) {
            LOG.info("The leader has no majority without this replica, which therefore stays while it may");
        }
        while (isNeeded() && end - System.nanoTime() > 0) {
            Monitors.pause(POLL);
        }
        close();
        throw self.exit().end(0);
    }

    private boolean isNeeded() {
        View now = view();
        return now.leader()
                        .filter(leader -> leader.state() == Report.State.LEADING
                                && !leader.name().equals(setup.name))
                        .isPresent()
                && now.members().contains(now.own().who())
                && now.spare() < 0;
    }

    /** Leaves the log in order, if that can be done soon. The process must end after it. */
    public void close() {
        self.exit().begin();
        seat().ifPresent(own -> {
            own.leader().ifPresent(Leader::release);
            own.engine().settle();
        });
    }
}
