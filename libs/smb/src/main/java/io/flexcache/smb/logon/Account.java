package io.flexcache.smb.logon;

import io.flexcache.identity.map.IdentityMap;
import io.flexcache.identity.map.Principal;
import io.flexcache.identity.map.User;
import java.util.Optional;

/** Who a logon has shown a client to be. What that means is looked up anew whenever the identity map changes. */
public sealed interface Account {
    /** The user of that name, who knew the password. */
    record Password(String name) implements Account {}

    record Ticket(Principal principal) implements Account {}

    /** A name that the map lacks, with any password. */
    record Guest() implements Account {}

    /** No name at all. */
    record Anonymous() implements Account {}

    /** Nothing for whoever can only be a guest. */
    default Optional<User> user(IdentityMap map) {
        return switch (this) {
            case Password password -> map.user(password.name()).filter(user -> user.password() != null);
            case Ticket ticket -> map.user(ticket.principal());
            case Guest _, Anonymous _ -> Optional.empty();
        };
    }

    /** Whether the client and the server share a secret that nobody else has. */
    default boolean hasSecret() {
        return this instanceof Password || this instanceof Ticket;
    }
}
