package io.flexcache.smb.file.lease;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.open.Target;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GrantingTest {
    private static final Target FILE = new Target(new InodeId(2), new InodeId(2), FileType.FILE, false);

    /** An oplock's state begins with "o". */
    private static Wish wish(String state) {
        LeaseKey key = state.startsWith("o") ? null : new LeaseKey(In.NO_GUID, UUID.nameUUIDFromBytes(new byte[0]));
        return new Wish(key, bits(state), 2, In.NO_GUID, 0);
    }

    private static int bits(String state) {
        return (state.contains("R") ? Caching.READ : 0)
                | (state.contains("H") ? Caching.HANDLE : 0)
                | (state.contains("W") ? Caching.WRITE : 0);
    }

    @ParameterizedTest
    @CsvSource({
        "RWH, -, RWH",
        "RWH, R, RH",
        "RWH, RH, RH",
        "RWH, RW, -",
        "RWH, oR, R",
        "oRWH, R, R",
        "oRWH, RH, -",
        "oRW, oR, R",
        "oR, oRWH, -"
    })
    void aWishIsCutToWhatTheOtherLeaseLeaves(String wished, String held, String granted) {
        var other = new Lease(wish(held), FILE);
        other.state = bits(held);
        assertThat(Granting.allowed(wish(wished), List.of(other), true, false)).isEqualTo(bits(granted));
    }

    @Test
    void writesAreCachedOnlyAloneAndLockedFilesOnlyWithThem() {
        assertThat(Granting.allowed(wish("RWH"), List.of(), false, false)).isEqualTo(bits("RH"));
        assertThat(Granting.allowed(wish("RWH"), List.of(), true, true)).isEqualTo(bits("RWH"));
        assertThat(Granting.allowed(wish("RWH"), List.of(), false, true)).isEqualTo(Caching.NONE);
    }

    @ParameterizedTest
    @CsvSource({"R, RWH, RWH, RWH", "R, RWH, RH, R", "RH, RW, RW, RH", "RWH, R, R, RWH", "-, RWH, RH, RH"})
    void anOpenNeverShrinksALeaseAndGrowsItOnlyInFull(String held, String wished, String allowed, String after) {
        assertThat(Granting.upgraded(bits(held), bits(wished), bits(allowed))).isEqualTo(bits(after));
    }
}
