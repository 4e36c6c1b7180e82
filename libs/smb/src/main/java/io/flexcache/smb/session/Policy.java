package io.flexcache.smb.session;

import io.flexcache.smb.logon.Admission;
import io.flexcache.volume.Caller;
import java.net.InetAddress;
import java.time.Duration;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * The settings that bind clients. A change holds for sessions that are open too.
 *
 * @param squash gives whom a user's requests run as
 * @param ticketLifetime how long a session goes before it must show a Kerberos ticket again
 */
public record Policy(
        Predicate<InetAddress> networks,
        UnaryOperator<Caller> squash,
        boolean isReadOnly,
        Admission admission,
        boolean requiresSigning,
        boolean requiresEncryption,
        Duration ticketLifetime) {}
