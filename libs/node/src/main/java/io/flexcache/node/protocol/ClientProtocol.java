package io.flexcache.node.protocol;

import io.flexcache.admin.settings.Settings;
import io.flexcache.identity.kerberos.Acceptor;
import io.flexcache.identity.map.Identities;
import io.flexcache.node.identity.IdentityPart;
import io.flexcache.replication.relay.Door;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Rates;
import io.micrometer.core.instrument.MeterRegistry;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;

/** A protocol by which clients reach the volume. Its fields may be picocli options, which become flags of both nodes. */
public interface ClientProtocol {
    /** As people write it, such as "NFS". */
    String name();

    /** Throws a {@code UserError} for a flag that cannot be used. It is asked before anything is opened. */
    void checkFlags();

    /** Where it will listen. */
    List<Door> doors();

    /** Listens until the server is closed. Gives nothing if the flags have not asked for this protocol. */
    Optional<Server> start(Common node, Settings settings);

    /** What all protocols of a node share. Without an acceptor there is no Kerberos. */
    record Common(
            Volume volume, Identities identities, Optional<Acceptor> acceptor, Rates rates, MeterRegistry metrics) {}

    /** A protocol's running server. Any thread may call it. */
    interface Server extends AutoCloseable {
        /** With the port that was bound. */
        InetSocketAddress address();

        /** What a client names to get the volume, for the log. */
        String location();

        void apply(Settings settings);

        /** Its keys and certificates, if it has any to report on. */
        Optional<IdentityPart> identity();

        /** How many connections clients have open. A stopping node may wait for them. */
        int connections();

        /** A stop calls it early, so it must bear a second call. */
        @Override
        void close();
    }
}
