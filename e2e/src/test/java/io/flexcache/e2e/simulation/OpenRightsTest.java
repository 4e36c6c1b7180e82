package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an open was granted, and the mode before the umask, reach whichever node decides a change. */
class OpenRightsTest extends Story {
    private static final Caller USER = new Caller(1000, 1000, List.of(), Bytes.EMPTY);
    private static final Caller OPENER = USER.withOpen(Ace.READ_DATA | Ace.WRITE_DATA);

    private InodeId givenTo(int uid, int mode) {
        InodeId file = file(origin, InodeId.ROOT, "f" + uid + mode, "old");
        mutate(
                origin,
                new Mutation.SetAttributes(file, new NewAttributes(mode, uid, null, null, null, null, null), null));
        return file;
    }

    private Attributes change(Site site, Caller caller, Mutation mutation) {
        return world.await(site.volume.mutate(caller, mutation)).subject();
    }

    private void assertOnlyTheOpenerWrites(Site site, InodeId file) {
        refused(Failure.ACCESS_DENIED, () -> change(site, USER, writing(file, 0, "bad")));
        change(site, OPENER, writing(file, 0, "newer"));
        change(site, OPENER, new Mutation.SetAttributes(file, NewAttributes.ofSize(3), null));
        assertThat(read(west, file)).isEqualTo("new");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 3})
    void openerReadsAndWritesAFileThatWasGivenAway(int site) {
        Site home = sites.all().get(site);
        InodeId file = givenTo(2000, 0600);
        assertOnlyTheOpenerWrites(home, file);
        assertThat(world.await(home.volume.read(OPENER, file, 0, ByteBuffer.allocate(9)))
                        .count())
                .isEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void inheritedEntrySurvivesUmaskAndChmodAtACache(int site) {
        Site home = sites.all().get(site);
        InodeId shared = make(home, InodeId.ROOT, "shared", FileType.DIRECTORY);
        List<Ace> acl = List.of(new Ace(Ace.ALLOW, Ace.FILE_INHERIT, Ace.WRITE_DATA, Bytes.of("1000")));
        mutate(
                home,
                new Mutation.SetAttributes(shared, new NewAttributes(null, null, null, null, null, null, acl), null));
        var attributes = new NewAttributes(0644, null, null, null, null, null, null, 0666);
        InodeId file = mutate(
                        home,
                        new Mutation.Create(
                                shared,
                                Bytes.of("f"),
                                FileType.FILE,
                                attributes,
                                Mutation.IfExists.FAIL,
                                Bytes.EMPTY,
                                Bytes.EMPTY,
                                0))
                .subject()
                .id();
        change(west, USER, writing(find(west, "shared", "f"), 0, "x"));
        mutate(home, new Mutation.SetAttributes(file, NewAttributes.ofMode(0600), null));
        refused(Failure.ACCESS_DENIED, () -> change(origin, USER, writing(file, 0, "x")));
        restart(origin);
        pass(15);
        mutate(west, new Mutation.SetAttributes(file, NewAttributes.ofMode(0664), null));
        change(home, USER, writing(file, 0, "x"));
    }
}
