package io.flexcache.admin.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.volume.UserError;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
    @ParameterizedTest
    @CsvSource({
        "100Gi,107374182400",
        "1.5Gi,1610612736",
        "2T,2000000000000",
        "64MiB,67108864",
        "' 1 k',1000",
        "4096,4096",
        "200mi,209715200",
        "10 gib,10737418240",
        "10gb,10000000000",
        "2t,2000000000000",
        "129e6,129000000",
        "1E3,1000",
        "1Ei,1152921504606846976",
        ".5Ki,512",
        "+1Ki,1024",
        "0.1,1",
        "512 bytes,512"
    })
    void sizesMeanWhatTheyDoInKubernetes(String text, long bytes) {
        assertThat(Sizes.parse(text)).isEqualTo(bytes);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "big", "-1Gi", "1,5Gi", "100m", "100Mb", "1e99", "10Gi5", "9000Pi"})
    void aBadSizeIsNamed(String text) {
        assertThatThrownBy(() -> Sizes.parse(text))
                .isInstanceOf(UserError.class)
                .hasMessageContaining(text);
    }

    @ParameterizedTest
    @CsvSource({"0,0 B", "1023,1023 B", "1536,1.5 KiB", "432013312,412 MiB", "9223372036854775807,8.0 EiB"})
    void sizesAreShownInBinaryUnits(long bytes, String text) {
        assertThat(Sizes.format(bytes)).isEqualTo(text);
    }

    @ParameterizedTest
    @CsvSource({
        "1h30m,90m",
        "1h0m0s,1h",
        "1.5h,90m",
        "2m30s,150s",
        "10 min,10m",
        "1 hour 30 minutes,90m",
        "2 Days,2d",
        "1w,7d",
        "3000ms,3s",
        "60m,60m"
    })
    void durationsMeanWhatTheyDoInKubernetesAndHaveAPlainSpelling(String text, String plain) {
        assertThat(Durations.plain(text)).isEqualTo(plain);
        assertThat(Durations.parse(text)).isEqualTo(Durations.parse(plain));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "90", "1h30", "-5s", "1,5h", "1M", "1 month", "1:30", "h", "9999999999d"})
    void aBadDurationIsNamed(String text) {
        assertThatThrownBy(() -> Durations.parse(text)).hasMessageContaining("\"" + text + "\" is not a duration");
    }

    @ParameterizedTest
    @ValueSource(strings = {"90s", "7m", "12h", "7d"})
    void durationsReadBackAsWritten(String text) {
        assertThat(Durations.format(Durations.parse(text))).isEqualTo(text);
    }

    @ParameterizedTest
    @CsvSource({"127.0.0.1:0,127.0.0.1:0", "[::1]:2049,[0:0:0:0:0:0:0:1]:2049", "::1:2049,[0:0:0:0:0:0:0:1]:2049"})
    void addressesTakeIpv6WithOrWithoutBrackets(String text, String shown) {
        assertThat(Addresses.format(Addresses.parse(text))).isEqualTo(shown);
    }

    @ParameterizedTest
    @ValueSource(strings = {"2049", "127.0.0.1", "127.0.0.1:65536", "127.0.0.1:nfs", ":2049"})
    void aBadAddressIsNamed(String text) {
        assertThatThrownBy(() -> Addresses.parse(text)).hasMessageContaining("\"" + text + "\" is not HOST:PORT");
    }
}
