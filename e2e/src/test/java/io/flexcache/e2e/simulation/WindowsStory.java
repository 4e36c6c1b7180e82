package io.flexcache.e2e.simulation;

import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.NewWindowsAttributes;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.Terms;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import io.flexcache.volume.windows.WindowsCalls;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;

/** A scripted run in which every site serves SMB, 64 ms from the origin. Sites are numbered from the origin on. */
abstract class WindowsStory extends Story {
    static final Bytes SMB = Bytes.of("smb");
    static final int READ = Claim.Open.READ;
    static final int WRITE = Claim.Open.WRITE;
    static final int DELETE = Claim.Open.DELETE;
    static final Terms TERMS = Terms.POSIX.and(Terms.Rule.IGNORES_CASE).and(Terms.Rule.SELF_REPORTED);
    static final Caller WINDOWS = on(TERMS);

    private static final Duration ROUND_TRIP = Duration.ofMillis(64);

    private int opens;

    @Override
    protected void begin() {
        super.begin();
        joinFar();
    }

    void joinFar() {
        sites.all().forEach(site -> site.loop.diskLatency = Duration.ofNanos(10_000));
        sites.caches.forEach(cache -> cache.wan.shape(25_000_000, SimulatedWan.LONG_QUEUE, ROUND_TRIP));
        sites.all().forEach(Site::serveWindows);
        pass(5);
    }

    static Caller on(Terms terms) {
        return new Caller(0, 0, List.of(), SMB, Caller.LASTING, terms);
    }

    static Caller through(Claim open) {
        return on(TERMS.through(open.owner().name()));
    }

    Site site(int number) {
        return sites.all().get(number);
    }

    /** Each pair of sites that differs in kind: the origin, a write-back cache, another, and one that writes around. */
    static Stream<Arguments> pairs() {
        return Stream.of("00", "01", "03", "10", "11", "12", "13", "30", "31", "33")
                .map(pair -> Arguments.of(pair.charAt(0) - '0', pair.charAt(1) - '0'));
    }

    Claim.Open claim(int access, int deny) {
        return new Claim.Open(new Owner(SMB, Bytes.of("open " + ++opens)), access, deny, true);
    }

    Claim.Open open(Site site, InodeId file, int access, int deny) {
        Claim.Open open = claim(access, deny);
        world.await(site.volume.sharing().open(file, open));
        return open;
    }

    void close(Site site, InodeId file, Claim open) {
        world.await(site.volume.sharing().release(file, open.owner()));
    }

    Outcome mutate(Site site, Caller caller, Mutation mutation) {
        return world.await(site.volume.mutate(caller, mutation));
    }

    Attributes attributes(Site site, InodeId inode) {
        return world.await(site.volume.attributes(inode));
    }

    void set(Site site, InodeId inode, NewWindowsAttributes wanted) {
        mutate(site, on(TERMS.about(inode)), new Mutation.SetAttributes(inode, NewAttributes.NONE.with(wanted), null));
    }

    WindowsCalls calls(Site site) {
        return site.volume.windows().orElseThrow();
    }

    long roundTrips(Runnable work) {
        long start = world.now();
        work.run();
        return Math.round((world.now() - start) / (double) ROUND_TRIP.toNanos());
    }
}
