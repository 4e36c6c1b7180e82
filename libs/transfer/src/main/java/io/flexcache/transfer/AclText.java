package io.flexcache.transfer;

import io.flexcache.volume.Ace;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An access control list as text: TYPE:FLAGS:MASK:WHO for each entry, with commas between. */
public final class AclText {
    /** The extended attribute in which a plain folder keeps it. */
    public static final String XATTR = "user.flexcache.acl";

    private static final Pattern ENTRY = Pattern.compile("(\\d):(\\d{1,9}):(-?\\d{1,10}):([A-Z0-9@]{1,10})");

    private AclText() {}

    public static String of(List<Ace> acl) {
        return acl.stream()
                .map(ace -> ace.type() + ":" + ace.flags() + ":" + ace.mask() + ":" + ace.who())
                .collect(Collectors.joining(","));
    }

    public static List<Ace> parse(String text) {
        return Stream.of(text.split(",", -1))
                .map(ENTRY::matcher)
                .map(entry -> {
                    if (!entry.matches()) {
                        throw new VolumeException(Failure.INVALID);
                    }
                    return new Ace(
                            Integer.parseInt(entry.group(1)),
                            Integer.parseInt(entry.group(2)),
                            (int) Long.parseLong(entry.group(3)),
                            Bytes.of(entry.group(4)));
                })
                .toList();
    }
}
