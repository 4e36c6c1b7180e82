package io.flexcache.peering;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.peering.trust.Address;
import io.flexcache.peering.trust.Certificates;
import io.flexcache.peering.trust.Offer;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OfferTest {
    private final Offer offer = new Offer(
            Address.parse("[2001:db8::1]:7480"), Certificates.sha256(Bytes.EMPTY), Bytes.of("twenty bytes of this"));

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void anOfferWorksHoweverItWasPasted(String charset) {
        String text = offer.text();
        for (String pasted : List.of(
                text,
                "\ufeff  " + text + " \r\n\r\n",
                '"' + text + '"',
                text.substring(0, 70) + "\r\n\u00a0" + text.substring(70))) {
            assertThat(Offer.parse(pasted.getBytes(Charset.forName(charset)))).isEqualTo(offer);
        }
    }

    @Test
    void whatIsNoOfferIsNamedAndNeverEchoed() {
        String cut = offer.text().substring(0, offer.text().length() - 1);
        Map.of(
                        "",
                        "is empty",
                        "hello",
                        "not an offer",
                        cut,
                        "cut short",
                        offer.text() + "\n" + offer.text(),
                        "other text")
                .forEach((text, cause) -> assertThatThrownBy(() -> Offer.parse(text.getBytes(StandardCharsets.UTF_8)))
                        .isInstanceOf(UserError.class)
                        .hasMessageContaining(cause)
                        .hasMessageNotContaining("flexcache1"));
    }
}
