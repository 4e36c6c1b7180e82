package io.flexcache.replication.group;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.peering.trust.Address;
import io.flexcache.volume.UserError;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RosterTest {
    @Test
    void aListMayComeFromAnEditor() {
        assertThat(Roster.parse("\uFEFFb = host:1\r\n\r\na=[::1]:2, \n").addresses())
                .containsExactly(Map.entry("b", new Address("host", 1)), Map.entry("a", new Address("::1", 2)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            host:1                  | "host:1" is not a replica
            A_1=host:1              | small letters
            a=host                  | is not an address
            a=host:1,a=other:1      | the name or the address of another
            a=host:1,b=host:1       | the name or the address of another
            ,                       | 0 replicas are listed
            a=h:1,b=h:2,c=h:3,d=h:4,e=h:5,f=h:6,g=h:7,h=h:8 | from 1 to 7
            """)
    void aWrongListIsRefusedWithItsCause(String text, String cause) {
        assertThatThrownBy(() -> Roster.parse(text))
                .isInstanceOf(UserError.class)
                .hasMessageContaining(cause);
    }
}
