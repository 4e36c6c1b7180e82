package io.flexcache.smb.file.name;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Volume;
import io.flexcache.volume.windows.WindowsCalls;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/**
 * The 8.3 names that old programs ask for (MS-FSCC section 2.1.5.2.1). The volume stores none: each is made from a hash of
 * the long name, so all sites agree, and is found again by a search of the directory.
 */
public final class ShortNames {
    /** In a larger directory a short name leads nowhere. */
    public static final int MAX_SEARCHED = 65_536;

    private static final Pattern SHORT =
            Pattern.compile("[\\w!#$%&'()@^`{}~-]{1,8}(\\.[\\w!#$%&'()@^`{}~-]{1,3})?|\\.\\.?");
    private static final Pattern MADE = Pattern.compile("\\w{6}~\\w(\\.\\w{1,3})?");
    private static final long HASHES = 36L * 36 * 36 * 36 * 36 * 36;

    private ShortNames() {}

    /** Nothing for a name that is short already. */
    public static Optional<String> of(String name) {
        if (SHORT.matcher(name).matches()) {
            return Optional.empty();
        }
        var checksum = new CRC32C();
        checksum.update(name.getBytes(StandardCharsets.UTF_8));
        String hash = Long.toString(HASHES + checksum.getValue() % HASHES, 36).substring(1);
        int dot = name.lastIndexOf('.');
        String extension = dot <= 0 || dot == name.length() - 1 ? "" : "." + plain(name.substring(dot + 1), 3);
        return Optional.of(
                (plain(name, 1) + hash.substring(0, 5) + "~" + hash.substring(5) + extension).toUpperCase(Locale.ROOT));
    }

    private static String plain(String text, int most) {
        var plain = new StringBuilder();
        text.chars().limit(most).forEach(c -> plain.append(c < 0x80 && Character.isLetterOrDigit(c) ? (char) c : '_'));
        return plain.toString();
    }

    /** Looks a name up in any case, and then as a short one. A short name that two long ones have leads to neither. */
    public static CompletableFuture<Optional<WindowsCalls.Named>> find(
            Volume volume, Errand errand, Caller caller, InodeId directory, Bytes name) {
        Function<Bytes, CompletableFuture<Optional<WindowsCalls.Named>>> lookUp = wanted -> Steps.unless(
                errand.ask(() -> volume.windows().orElseThrow().find(caller, directory, wanted)), Failure.NO_SUCH_NAME);
        return lookUp.apply(name).thenCompose(found -> {
            if (found.isPresent() || !MADE.matcher(name.toString()).matches()) {
                return completedFuture(found);
            }
            Function<Long, CompletableFuture<Listing>> pages =
                    cookie -> errand.ask(() -> volume.list(caller, directory, cookie, Volume.MAX_LISTING_ENTRIES));
            return Steps.unless(
                            search(pages, 0, name.toString().toUpperCase(Locale.ROOT), new ArrayList<>()),
                            Failure.ACCESS_DENIED)
                    .thenCompose(names -> names.filter(all -> all.size() == 1)
                            .map(all -> lookUp.apply(all.getFirst()))
                            .orElseGet(() -> completedFuture(found)));
        });
    }

    private static CompletableFuture<List<Bytes>> search(
            Function<Long, CompletableFuture<Listing>> pages, long cookie, String wanted, List<Bytes> found) {
        return pages.apply(cookie).thenCompose(page -> {
            if (page.directory().entries() > MAX_SEARCHED) {
                return completedFuture(List.of());
            }
            page.entries().stream()
                    .map(Entry::name)
                    .filter(name -> of(Spelling.toWindows(name)).equals(Optional.of(wanted)))
                    .forEach(found::add);
            return page.last() || page.entries().isEmpty()
                    ? completedFuture(found)
                    : search(pages, page.entries().getLast().cookie(), wanted, found);
        });
    }
}
