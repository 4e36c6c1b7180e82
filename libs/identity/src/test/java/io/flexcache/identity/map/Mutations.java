package io.flexcache.identity.map;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.UserError;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import java.util.function.Consumer;

/** Feeds a decoder seeded damage to a good input. */
public final class Mutations {
    private static final int RUNS = Integer.getInteger("fuzz.runs", 20_000);

    private Mutations() {}

    /** It may throw nothing but a {@link UserError}, and must both refuse some and read some. */
    public static void refusedOrRead(byte[] good, Consumer<byte[]> decoder) {
        var random = new Random(Integer.getInteger("fuzz.seed", 1));
        int refused = 0;
        for (int run = 0; run < RUNS; run++) {
            byte[] input =
                    Arrays.copyOf(good, random.nextInt(4) == 0 ? 1 + random.nextInt(good.length + 8) : good.length);
            for (int left = 1 + random.nextInt(3); left > 0; left--) {
                input[random.nextInt(input.length)] =
                        random.nextBoolean() ? (byte) random.nextInt() : good[random.nextInt(good.length)];
            }
            try {
                decoder.accept(input);
            } catch (UserError _) {
                refused++;
            } catch (RuntimeException e) {
                throw new AssertionError(HexFormat.of().formatHex(input), e);
            }
        }
        assertThat(refused).isStrictlyBetween(0, RUNS);
    }
}
