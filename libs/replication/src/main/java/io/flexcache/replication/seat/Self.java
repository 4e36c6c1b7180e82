package io.flexcache.replication.seat;

import io.flexcache.peering.trust.Address;
import io.flexcache.replication.group.Home;
import io.flexcache.replication.group.Report;
import io.flexcache.replication.group.Standing;
import io.flexcache.replication.group.Survey;
import io.flexcache.replication.mirror.Mark;
import io.flexcache.replication.talk.Member;
import java.io.IOException;
import java.util.Optional;
import java.util.logging.Logger;

/** What a replica is at any stage of its run, and how it leaves one for the next. Any thread may call it. */
public record Self(Home home, String name, Address address, Exit exit) {
    private static final Logger LOG = Logger.getLogger(Self.class.getName());

    public Member member() {
        return new Member(name, home.standing().map(Standing::life).orElse(""), address);
    }

    public Standing standing() {
        return home.standing().orElseThrow();
    }

    /** For files that may be damaged anywhere. */
    public Error damaged(String why) {
        return suspect(0, why);
    }

    /** For a Raft log that cannot be read or continued, beside sound files. */
    public Error cutOff(String why) {
        return suspect(durablySealedBelow(), why);
    }

    /** For a sound log that ends at {@code last}, before the start of the leader's. */
    public Error leftBehind(long last) {
        String why = "the leader's log no longer reaches back to it";
        return standing().phase() == Standing.Phase.MEMBER
                ? become(
                        standing()
                                .in(Standing.Phase.BEHIND)
                                .trusting(durablySealedBelow())
                                .from(last),
                        why)
                : cutOff(why);
    }

    private long durablySealedBelow() {
        try {
            return Mark.read(home.data()).sealedBelow();
        } catch (IOException _) {
            return 0;
        }
    }

    public Error fence(String why) {
        return become(standing().in(Standing.Phase.FENCED, why), why);
    }

    /** One that has not joined may lack the steps that make its files whole, so it cannot go on with what it has. */
    private Error suspect(long trustedBelow, String why) {
        Standing now = standing();
        return become(
                now.phase() == Standing.Phase.JOINING
                        ? Standing.fresh(Standing.Phase.REBUILDING, now.lineage(), name, trustedBelow)
                        : now.in(Standing.Phase.SUSPECT, why).trusting(trustedBelow),
                why);
    }

    public Error become(Standing next, String why) {
        try {
            home.keep(next);
        } catch (IOException e) {
            LOG.severe("Cannot keep this replica's standing: " + e.getMessage());
        }
        return exit.restart(why);
    }

    /** Fences this replica if its group has been superseded. */
    public void heed(Survey survey) {
        Optional<Report> forced = survey.superseding(home.lineage());
        if (forced.isPresent() && standing().phase() != Standing.Phase.FENCED) {
            throw fence("the group of replica %s was forced to go on without it"
                    .formatted(forced.get().name()));
        }
    }
}
