package io.flexcache.nfs.nlm;

import io.flexcache.nfs.portmap.Callbacks;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.v4.state.Grace;
import io.flexcache.nfs.v4.state.Site;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Logger;

/** Tells the machines that held locks of this server's restart, so that they reclaim. It tries until grace is over. */
final class Announcer {
    private static final Logger LOG = Logger.getLogger(Announcer.class.getName());
    private static final int MAX_AT_ONCE = 128;

    private final Site site;
    private final Grace grace;
    private final Callbacks callbacks;
    private final List<String> mountedAs;
    private final int state;
    private final Queue<Machine> untold = new ArrayDeque<>();
    private int underWay;

    Announcer(Site site, Grace grace, Callbacks callbacks, List<String> mountedAs, int state) {
        this.site = site;
        this.grace = grace;
        this.callbacks = callbacks;
        this.mountedAs = mountedAs;
        this.state = state;
    }

    /** One address has one status monitor that can be reached, however many machines are behind it. */
    void announceTo(List<Machine> machines) {
        Set<InetAddress> addresses = new HashSet<>();
        machines.stream().filter(machine -> addresses.add(machine.address())).forEach(untold::add);
        proceed();
    }

    private void proceed() {
        while (underWay < MAX_AT_ONCE && !untold.isEmpty()) {
            Machine machine = untold.remove();
            underWay++;
            var _ = tell(machine.address())
                    .whenCompleteAsync(
                            (_, thrown) -> {
                                underWay--;
                                if (thrown != null) {
                                    retry(machine, Futures.cause(thrown));
                                }
                                proceed();
                            },
                            site.transport().loop());
        }
    }

    private void retry(Machine machine, Throwable cause) {
        var _ = site.after(site.step(), () -> {
            if (grace.isOver()) {
                LOG.warning(() -> "The NFSv3 client %s could not be told of the restart: %s"
                        .formatted(machine, cause.getMessage()));
            } else {
                untold.add(machine);
                proceed();
            }
        });
    }

    /** A client heeds only the name that it mounted. */
    private CompletableFuture<Void> tell(InetAddress client) {
        return callbacks
                .reach(new Callbacks.Target(client, StatusProgram.NUMBER, StatusProgram.VERSION))
                .thenCompose(line -> {
                    List<String> names =
                            mountedAs.isEmpty() ? List.of(line.local().getHostAddress()) : mountedAs;
                    return CompletableFuture.allOf(names.stream()
                                    .map(name -> line.call(
                                            StatusProgram.NOTIFY,
                                            out -> out.string(name).int32(state)))
                                    .toArray(CompletableFuture<?>[]::new))
                            .whenComplete((_, _) -> line.close());
                });
    }
}
