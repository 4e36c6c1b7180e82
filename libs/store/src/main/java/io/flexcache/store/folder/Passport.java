package io.flexcache.store.folder;

import io.flexcache.store.crypto.Key;
import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.util.Optional;
import java.util.UUID;

/** A folder's identity, to be kept with a copy of its data. The secret in it is sealed if the folder is encrypted. */
public final class Passport {
    private final Identity identity;

    Passport(Identity identity) {
        this.identity = identity;
    }

    /** Throws a {@link UserError} that names the source if the text is damaged, or of a newer format. */
    public static Passport parse(String text, String source) {
        try {
            return new Passport(Identity.parse(text, "in " + source));
        } catch (IOException | IllegalArgumentException e) {
            throw new UserError("The identity in %s is damaged.".formatted(source), e);
        }
    }

    Identity identity() {
        return identity;
    }

    public String text() {
        return identity.text();
    }

    public UUID node() {
        return identity.node();
    }

    public boolean isEncrypted() {
        return identity.encrypted();
    }

    /** The same secret, for a folder that is to be another node. */
    public Passport forClone() {
        return new Passport(new Identity(
                identity.format(), identity.role(), UUID.randomUUID(), identity.encrypted(), identity.secret()));
    }

    /** Like {@link DataFolder#keyFor}. It throws a {@link UserError} that names {@code what} unless the keys fit. */
    public Optional<Key> keyFor(String purpose, KeyFiles keys, String what) {
        Optional<Key> given = keys.currentKey();
        if (isEncrypted() != given.isPresent()) {
            throw new UserError((isEncrypted()
                            ? "The encryption key of %s is missing. Give it with --encryption-key-file."
                            : "The encryption key does not fit: %s was made without one.")
                    .formatted(what));
        }
        return given.map(key -> identity.unseal(key)
                        .or(() -> keys.previousKey().flatMap(identity::unseal))
                        .orElseThrow(() -> new UserError(
                                "The encryption key is not that of %s. Give the key that the volume had then."
                                        .formatted(what))))
                .map(secret -> new Key(secret, purpose));
    }
}
