package io.flexcache.smb;

import io.flexcache.identity.kerberos.Acceptor;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;

/** A server for each test, and the clients that the test makes. */
@Timeout(60)
abstract class FrontTest {
    final Served served = new Served(acceptor());

    private final List<RawClient> clients = new ArrayList<>();

    Optional<Acceptor> acceptor() {
        return Optional.empty();
    }

    RawClient connected() {
        clients.add(new RawClient(served.server.address()));
        return clients.getLast();
    }

    RawClient negotiated() {
        return connected().negotiate();
    }

    RawClient ready() {
        return negotiated().ready();
    }

    static void eventually(BooleanSupplier condition) throws InterruptedException {
        while (!condition.getAsBoolean()) {
            Thread.sleep(10);
        }
    }

    @AfterEach
    void stop() {
        clients.forEach(RawClient::close);
        served.close();
    }
}
