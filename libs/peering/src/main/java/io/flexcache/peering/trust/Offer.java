package io.flexcache.peering.trust;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a cache needs to enrol, as one line of text. The passphrase is a secret until it is used. */
public record Offer(Address address, Bytes authority, Bytes passphrase) {
    public static final int PASSPHRASE_BYTES = 20;

    private static final String PREFIX = "flexcache1,";
    private static final int MAX_FILE_BYTES = 4096;
    private static final Pattern FORM =
            Pattern.compile("[\"']?" + PREFIX + "([^,]+),(\\p{XDigit}{64}),(\\p{XDigit}{40})[\"']?");

    public String text() {
        return PREFIX + address + "," + HexFormat.of().formatHex(authority.toArray()) + ","
                + HexFormat.of().formatHex(passphrase.toArray());
    }

    /** The same offer at each of these addresses, or at its own if there are none. */
    public List<Offer> at(List<Address> addresses) {
        return addresses.isEmpty()
                ? List.of(this)
                : addresses.stream()
                        .map(other -> new Offer(other, authority, passphrase))
                        .toList();
    }

    public static Offer read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return parse(in.readNBytes(MAX_FILE_BYTES));
        } catch (NoSuchFileException e) {
            throw new UserError("The offer file %s does not exist.".formatted(file), e);
        } catch (IOException e) {
            throw new UserError("Cannot read the offer file %s: %s.".formatted(file, e.getMessage()), e);
        }
    }

    /**
     * An offer is printable ASCII without spaces, so all else is dropped: white space, byte-order marks, and the zeros
     * of UTF-16.
     */
    public static Offer parse(byte[] saved) {
        var text = new StringBuilder();
        for (byte next : saved) {
            if (next > ' ' && next < 0x7f) {
                text.append((char) next);
            }
        }
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw new UserError((text.indexOf(PREFIX) >= 0
                            ? "The offer is cut short or has other text with it."
                            : text.isEmpty() ? "The offer is empty." : "This is not an offer.")
                    + " Copy the one line that \"flexcache offer\" prints at the origin.");
        }
        return new Offer(
                Address.parse(parts.group(1)),
                Bytes.of(HexFormat.of().parseHex(parts.group(2))),
                Bytes.of(HexFormat.of().parseHex(parts.group(3))));
    }

    @Override
    public String toString() {
        return "an offer of " + address;
    }
}
