package io.flexcache.identity.map;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IdentityMapTest {
    private static final Set<String> REALMS = Set.of("HOME.TEST");

    private static User user(String name, int uid, Source source, String... principals) {
        return new User(name, uid, 100, List.of(7, -2), List.of(principals), "", source);
    }

    private static final IdentityMap MAP = IdentityMap.of(
            "home.test",
            new Roster(
                    List.of(
                            user("root", 0, Source.COMMAND, "ann/admin@HOME.TEST"),
                            user("ann", 1000, Source.FILE),
                            user("bob", 1001, Source.COMMAND, "robert@AWAY.TEST"),
                            user("cé cile", -2, Source.ACTIVE_DIRECTORY, "cé cile@CORP.TEST")),
                    List.of(new Group("staff", 100, "S-1-5-21-1-2-3-513", Source.LDAP))),
            _ -> {});

    @ParameterizedTest
    @CsvSource({
        "ann@HOME.TEST, ann",
        "Ann@HOME.TEST,",
        "ann@AWAY.TEST,",
        "ann@home.test,",
        "ann/other@HOME.TEST,",
        "ann/admin@HOME.TEST, root",
        "root@HOME.TEST,",
        "robert@AWAY.TEST, bob",
        "Robert@AWAY.TEST,",
        "bob@HOME.TEST,",
        "CÉ Cile@CORP.TEST, cé cile",
        "cé cile@HOME.TEST,",
        "ann@HOME.TEST@AWAY.TEST,",
        "nfs/client@HOME.TEST,",
    })
    void aPrincipalIsTheUserThatListsItOrItsNamesakeInTheNodesRealm(String principal, String name) {
        assertThat(MAP.user(Principal.of(principal, REALMS)).map(User::name)).isEqualTo(Optional.ofNullable(name));
    }

    @Test
    void theLaterOfTwoThatClashIsLeftOutAndNamed() {
        List<String> clashes = new ArrayList<>();
        var more = new Roster(
                List.of(
                        user("ann", 5, Source.LDAP),
                        user("twin", 1000, Source.LDAP),
                        user("thief", 6, Source.LDAP, "robert@AWAY.TEST"),
                        new User("sid", 7, 7, List.of(), List.of(), "S-1-22-1-1000", Source.LDAP)),
                List.of(new Group("crew", 100, "", Source.LDAP)));
        assertThat(IdentityMap.of("", MAP.roster().plus(more), clashes::add).roster())
                .isEqualTo(MAP.roster());
        assertThat(clashes)
                .containsExactly(
                        "the user \"ann\" (ldap) has the name, which \"ann\" has already",
                        "the user \"twin\" (ldap) has the uid 1000, which \"ann\" has already",
                        "the user \"thief\" (ldap) has the principal robert@AWAY.TEST, which \"bob\" has already",
                        "the user \"sid\" (ldap) has the SID S-1-22-1-1000, which \"ann\" has already",
                        "the group \"crew\" (ldap) has the gid 100, which \"staff\" has already");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " ann", "ann\n", "a@b", "nfs/host", "a\u202eb"})
    void aNameThatCouldMisleadIsRefused(String name) {
        assertThatThrownBy(() -> user(name, 1, Source.COMMAND))
                .isInstanceOf(UserError.class)
                .hasMessageNotContaining("\n");
    }

    private static byte[] encoded() {
        return Edition.of(MAP).part(0, Integer.MAX_VALUE);
    }

    @Test
    void aMapComesBackFromItsBytesAlsoWhenALaterVersionHasAddedToThem() {
        byte[] later = ByteBuffer.allocate(encoded().length + 7)
                .put(encoded())
                .put((byte) 9)
                .putInt(2)
                .array();
        for (byte[] bytes : List.of(encoded(), later)) {
            IdentityMap back = Edition.decode(bytes).map();
            assertThat(back.roster()).isEqualTo(MAP.roster());
            assertThat(back.domain()).isEqualTo("home.test");
        }
        assertThat(Edition.EMPTY.digest()).isEqualTo(Bytes.EMPTY);
    }

    @Test
    void noBytesMakeTheDecoderFailOtherwiseThanWithAMessage() {
        Mutations.refusedOrRead(encoded(), Edition::decode);
    }
}
