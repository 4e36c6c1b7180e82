package io.flexcache.cli;

import io.flexcache.admin.api.IssuedOffer;
import io.flexcache.admin.api.OfferRequest;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.text.Durations;
import io.flexcache.cli.reach.Target;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "offer",
        customSynopsis = "flexcache offer (--data DIR | ORIGIN) [OPTIONS]",
        description = "Prints an offer, which enrols one cache. Keep it secret until then.")
final class OfferCommand extends AddressedCommand {
    @Option(names = "--name", description = "What the origin will call the cache.")
    @Nullable
    String name;

    @Option(names = "--address", paramLabel = "H:P", description = "Where the cache will reach the origin.")
    @Nullable
    String address;

    @Option(names = "--lifetime", paramLabel = "DURATION", description = "From 1h to 7d (default: 2d).")
    @Nullable
    String lifetime;

    @Option(
            names = "--mirror",
            description = "The offer enrols a mirror, which is given all of the volume and its keys.")
    boolean mirror;

    OfferCommand() {
        super(Role.ORIGIN, 0);
    }

    @Override
    void run(Target target, List<String> arguments) {
        if (name != null && (name.contains("/") || name.startsWith("offer:"))) {
            throw usage("names with a slash, or that start with offer:, are the operator's");
        }
        Long seconds = lifetime == null ? null : Durations.parse(lifetime).toSeconds();
        var request = new OfferRequest(name, address == null ? target.advertisedAddress() : address, seconds);
        IssuedOffer offer =
                mirror ? target.admin().offerToMirror(request) : target.admin().offer(request);
        print(offer, List.of(offer.text()));
    }
}
