package io.flexcache.nfs.portmap;

import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** One version of the portmapper, over a fixed table. Nobody can register with it, and it forwards no calls. */
public final class PortmapProgram implements Program {
    public static final int NUMBER = 100_000;

    /** GETPORT in version 2, and GETADDR after it. */
    public static final int FIND = 3;

    public static final int DUMP = 4;

    private static final int SET = 1;
    private static final int UNSET = 2;
    private static final int GETTIME = 6;
    private static final int GETVERSADDR = 9;
    private static final int GETADDRLIST = 11;
    private static final int FIRST_VERSION = 2;
    private static final int LAST_VERSION = 4;
    private static final int MAX_TEXT_BYTES = 255;
    private static final int CONNECTIONLESS = 1;
    private static final int ORDERLY_CONNECTION = 3;

    private final int version;
    private final List<Mapping> table;
    private final InetAddress host;

    private PortmapProgram(int version, List<Mapping> table, InetAddress host) {
        this.version = version;
        this.table = table;
        this.host = host;
    }

    /** All versions, for programs that listen on the host. They list themselves where clients reach them. */
    public static List<Program> versions(List<Mapping> served, InetAddress host) {
        var table = new ArrayList<Mapping>();
        for (int version = FIRST_VERSION; version <= LAST_VERSION; version++) {
            table.add(new Mapping(NUMBER, version, true, PortmapOptions.WELL_KNOWN_PORT));
            table.add(new Mapping(NUMBER, version, false, PortmapOptions.WELL_KNOWN_PORT));
        }
        table.addAll(served);
        return IntStream.rangeClosed(FIRST_VERSION, LAST_VERSION)
                .<Program>mapToObj(version -> new PortmapProgram(version, List.copyOf(table), host))
                .toList();
    }

    @Override
    public int number() {
        return NUMBER;
    }

    @Override
    public int version() {
        return version;
    }

    @Override
    public int procedures() {
        return 1 + (version == FIRST_VERSION ? DUMP : version == LAST_VERSION ? GETADDRLIST : GETTIME);
    }

    @Override
    public boolean has(int procedure) {
        return Program.super.has(procedure)
                && (procedure <= DUMP || procedure == GETTIME || procedure == GETVERSADDR || procedure == GETADDRLIST);
    }

    @Override
    public CompletableFuture<?> serve(Call call) {
        XdrWriter out = call.reply();
        switch (call.procedure()) {
            case SET, UNSET -> out.bool(false);
            case DUMP -> dump(out, ownAddress(call.peer() instanceof Inet6Address));
            case GETTIME -> out.int32((int) Instant.now().getEpochSecond());
            default -> {
                if (version == FIRST_VERSION) {
                    findPort(call.arguments(), out);
                } else {
                    findAddress(call);
                }
            }
        }
        return Futures.DONE;
    }

    private void findPort(XdrReader in, XdrWriter out) {
        int program = in.int32();
        int wanted = in.int32();
        int protocol = in.int32();
        out.int32(nearest(program, wanted, each -> each.protocol() == protocol)
                .map(Mapping::port)
                .orElse(0));
    }

    /** Another version will do, since the program itself then tells the client which it has. */
    private Optional<Mapping> nearest(int program, int wanted, Predicate<Mapping> suits) {
        return table.stream()
                .filter(each -> each.program() == program && suits.test(each))
                .min(Comparator.comparing(each -> each.version() != wanted));
    }

    private void findAddress(Call call) {
        XdrReader in = call.arguments();
        int program = in.int32();
        int wanted = in.int32();
        String netId = in.bytes(MAX_TEXT_BYTES).toString();
        // Behind a Service only the client knows the address that reaches this server, and it says which it used.
        InetAddress reached = UniversalAddress.parse(in.bytes(MAX_TEXT_BYTES).toString())
                .map(InetSocketAddress::getAddress)
                .filter(address -> !address.isAnyLocalAddress())
                .orElseGet(() -> ownAddress(call.peer() instanceof Inet6Address));
        if (call.procedure() == GETADDRLIST) {
            list(call.reply(), program, wanted, reached);
            return;
        }
        boolean tcp = netId.isEmpty() ? !call.isDatagram() : netId.startsWith("tcp");
        boolean known = netId.matches("((tcp|udp)6?)?");
        call.reply()
                .string(nearest(program, wanted, each -> known && each.tcp() == tcp)
                        .filter(found -> call.procedure() == FIND || found.version() == wanted)
                        .map(found -> UniversalAddress.format(reached, found.port()))
                        .orElse(""));
    }

    private void list(XdrWriter out, int program, int wanted, InetAddress reached) {
        boolean ipv6 = reached instanceof Inet6Address;
        for (Mapping each : table) {
            if (each.program() == program && each.version() == wanted) {
                out.bool(true).string(UniversalAddress.format(reached, each.port()));
                out.string(each.netId(ipv6)).int32(each.tcp() ? ORDERLY_CONNECTION : CONNECTIONLESS);
                out.string(ipv6 ? "inet6" : "inet").string(each.netId(false));
            }
        }
        out.bool(false);
    }

    private void dump(XdrWriter out, InetAddress own) {
        for (Mapping each : table) {
            out.bool(true).int32(each.program()).int32(each.version());
            if (version == FIRST_VERSION) {
                out.int32(each.protocol()).int32(each.port());
            } else {
                out.string(each.netId(own instanceof Inet6Address));
                out.string(UniversalAddress.format(own, each.port())).string("flexcache");
            }
        }
        out.bool(false);
    }

    private InetAddress ownAddress(boolean ipv6) {
        return host.isAnyLocalAddress() ? InetAddress.ofLiteral(ipv6 ? "::" : "0.0.0.0") : host;
    }
}
