package io.flexcache.nfs.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.identity.map.Group;
import io.flexcache.identity.map.IdentityMap;
import io.flexcache.identity.map.Roster;
import io.flexcache.identity.map.Source;
import io.flexcache.identity.map.User;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Bytes;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OwnersTest {
    private static final Roster ROSTER = new Roster(
            List.of(new User("ann", 1000, 100, List.of(), List.of(), "", Source.FILE)),
            List.of(new Group("staff", 1000, "", Source.FILE), new Group("root", 5, "", Source.FILE)));

    private static Owners owners(String domain, boolean givesNames) {
        return new Owners(IdentityMap.of(domain, ROSTER, _ -> {}), givesNames);
    }

    @ParameterizedTest
    @CsvSource({
        "1000, false, ann@a.test",
        "1000, true, staff@a.test",
        "0, false, root@a.test",
        "0, true, 0",
        "5, true, root@a.test",
        "65534, false, nobody@a.test",
        "-2, false, 4294967294",
    })
    void whatIsSpelledIsReadBackAsTheSameNumber(int id, boolean isGroup, String spelled) {
        assertThat(owners("a.test", true).spell(id, isGroup)).isEqualTo(spelled);
        assertThat(owners("A.Test", false).parse(Bytes.of(spelled), isGroup)).isEqualTo(id);
        assertThat(List.of(
                        owners("a.test", false).spell(id, isGroup),
                        owners("", true).spell(id, isGroup)))
                .containsOnly(Integer.toUnsignedString(id));
    }

    @Test
    void anEntryOfAnAclNamesAUserOrAGroupByItsFlag() {
        Owners owners = owners("a.test", true);
        assertThat(owners.spell(new Ace(0, 0, 1, Bytes.of("1000")))).isEqualTo(Bytes.of("ann@a.test"));
        assertThat(owners.spell(new Ace(0, Ace.IS_GROUP, 1, Bytes.of("1000")))).isEqualTo(Bytes.of("staff@a.test"));
        assertThat(owners.spell(new Ace(0, 0, 1, Ace.OWNER))).isEqualTo(Ace.OWNER);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ann", "ann@b.test", "staff@a.test", "@a.test", "ann@", "-1", "4294967296"})
    void anUnknownNameIsABadOwnerAndNotNobody(String name) {
        assertThatThrownBy(() -> owners("a.test", true).parse(Bytes.of(name), false))
                .satisfies(thrown -> assertThat(Status.of(thrown)).isEqualTo(Status.BADOWNER));
    }
}
