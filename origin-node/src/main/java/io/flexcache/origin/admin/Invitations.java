package io.flexcache.origin.admin;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.admin.api.IssuedOffer;
import io.flexcache.admin.api.OfferRequest;
import io.flexcache.origin.peer.Offers;
import io.flexcache.peering.trust.Address;
import io.flexcache.peering.trust.Offer;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.loop.Loop;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Makes the text of offers. Any thread may call it. */
public final class Invitations {

    private final Loop loop;
    private final Offers offers;
    private final Bytes authority;
    private final Address address;

    public Invitations(Loop loop, Offers offers, Bytes authority, Address address) {
        this.loop = loop;
        this.offers = offers;
        this.authority = authority;
        this.address = address;
    }

    CompletableFuture<IssuedOffer> offer(OfferRequest request, boolean forMirror) {
        var passphrase = new byte[Offer.PASSPHRASE_BYTES];
        new SecureRandom().nextBytes(passphrase);
        return loop.submit(() -> {
            var offer = new Offer(
                    Optional.ofNullable(request.address()).map(Address::parse).orElse(address),
                    authority,
                    Bytes.of(passphrase));
            Duration life = Optional.ofNullable(request.lifetimeSeconds())
                    .map(Duration::ofSeconds)
                    .orElse(Offers.DEFAULT_LIFE);
            return offers.issue(offer.passphrase(), requireNonNullElse(request.name(), ""), life, forMirror)
                    .thenApply(expires -> new IssuedOffer(offer.text(), expires));
        });
    }
}
