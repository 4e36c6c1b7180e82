package io.flexcache.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.identity.map.NtHash;
import io.flexcache.identity.map.Shelf;
import io.flexcache.identity.map.Source;
import io.flexcache.identity.map.User;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OriginIdentitiesTest {
    private final Map<String, byte[]> disk = new HashMap<>();
    private boolean full;
    private final Shelf shelf = new Shelf(name -> Optional.ofNullable(disk.get(name)), (name, content) -> {
        if (full) {
            throw new UserError("the disk is full");
        }
        disk.put(name, content);
    });
    private OriginIdentities identities = new OriginIdentities(shelf);
    private Path file;

    @BeforeEach
    void nameFile(@TempDir Path folder) {
        file = folder.resolve("users.yaml");
    }

    private static User user(String name, int uid) {
        return new User(name, uid, uid, List.of(), List.of(), "", Source.COMMAND);
    }

    private List<String> users() {
        return identities.current().roster().users().stream()
                .map(user -> user.name() + user.uid())
                .toList();
    }

    private void write(String name, int uid) throws IOException {
        Files.writeString(file, "users: [{name: %s, uid: %d, gid: 1}]".formatted(name, uid));
    }

    @Test
    void aPasswordOutlastsARestartAndAChangeThatNamesNone() {
        identities.registry().set(user("ann", 1).withPassword(NtHash.of("secret")));
        identities.registry().setKeepingPassword(user("ann", 2));
        identities = new OriginIdentities(shelf);
        assertThat(identities.current().user(2).map(User::password)).contains(NtHash.of("secret"));

        identities.registry().set(user("ann", 2));
        assertThat(identities.current().user(2).map(User::password)).isEmpty();
    }

    @Test
    void aCommandReplacesItsOwnUserAndRefusesToClashWithAnother() throws IOException {
        write("fay", 3);
        identities.useFile(file);
        Registry registry = identities.registry();
        registry.set(user("ann", 1));
        registry.set(user("ann", 2));
        assertThatThrownBy(() -> registry.set(user("bob", 2))).hasMessageContaining("the uid 2, which \"ann\" has");
        assertThatThrownBy(() -> registry.set(user("fay", 4))).hasMessageContaining("the name");
        assertThatThrownBy(() -> registry.removeUser("fay")).hasMessageContaining("comes from the users file");
        assertThatThrownBy(() -> registry.removeUser("bob")).hasMessage("there is no user \"bob\"");
        assertThat(users()).containsExactly("fay3", "ann2");
    }

    @Test
    void aFileHidesTheUserThatItClashesWithOnlyWhileItDoes() throws IOException {
        identities.registry().set(user("ann", 1));
        write("fay", 1);
        identities.useFile(file);
        assertThat(users()).containsExactly("fay1");
        assertThat(identities.usersHealth().reason()).isEqualTo("EntriesLeftOut");

        identities.useFile(null);
        assertThat(users()).containsExactly("ann1");
        assertThat(identities.usersHealth().ready()).isTrue();
    }

    @Test
    void aWrongFileChangesNothingEvenAcrossARestart() throws IOException {
        write("fay", 3);
        identities.useFile(file);
        identities.useDomain("a.test");
        Bytes digest = identities.edition().digest();

        write("fay", -3);
        identities = new OriginIdentities(shelf);
        identities.useFile(file);
        assertThat(identities.edition().digest()).isEqualTo(digest);
        assertThat(identities.usersHealth().message()).contains(file.toString(), "line 1: uid cannot be");

        write("fay", 4);
        identities.checkFile();
        assertThat(users()).containsExactly("fay4");
        assertThat(identities.usersHealth().ready()).isTrue();
    }

    @Test
    void whatTheDiskDoesNotTakeIsNotInEffectAndAFileIsTriedAgain() throws IOException {
        full = true;
        write("fay", 3);
        identities.useFile(file);
        assertThatThrownBy(() -> identities.registry().set(user("ann", 1))).hasMessage("the disk is full");
        assertThat(users()).isEmpty();

        full = false;
        identities.checkFile();
        assertThat(users()).containsExactly("fay3");
    }
}
