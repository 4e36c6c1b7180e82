package io.flexcache.smb.pipe;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The calls of MS-SRVS that a client needs to browse the server. */
public final class ServerService {
    private static final int SHARE_ENUM = 15;
    private static final int SHARE_GET_INFO = 16;
    private static final int SERVER_GET_INFO = 21;

    private static final int INVALID_LEVEL = 124;
    private static final int NO_SUCH_SHARE = 2310;
    private static final int PLATFORM_NT = 500;

    /** A workstation, a server, and both of NT's kind (section 2.2.2.7). */
    private static final int SERVER_TYPE = 0x9003;

    private static final Set<Integer> LISTED_LEVELS = Set.of(0, 1, 2, 501, 502);
    private static final int FLAGS_LEVEL = 1005;

    private record Share(String name, int type, String remark) {}

    private final String server;
    private final List<Share> shares;

    public ServerService(String server, String volume, String pipes) {
        this.server = server;
        shares = List.of(new Share(volume, 0, "FlexCache volume"), new Share(pipes, 0x8000_0003, "Remote IPC"));
    }

    /** Nothing for a call that it does not have. Malformed arguments throw what a buffer does past its end. */
    Optional<ByteBuffer> call(int operation, ByteBuffer in) {
        if (operation != SHARE_ENUM && operation != SHARE_GET_INFO && operation != SERVER_GET_INFO) {
            return Optional.empty();
        }
        Ndr.skipOptionalText(in);
        Ndr results = switch (operation) {
            case SHARE_ENUM -> list(in.getInt());
            case SHARE_GET_INFO -> describe(Ndr.readText(in), in.getInt());
            default -> describeServer(in.getInt());
        };
        return Optional.of(results.finish());
    }

    /** Section 3.1.4.8. All shares fit in one answer, so the handle to resume from is zero. */
    private Ndr list(int level) {
        Ndr out = new Ndr().number(level).number(level);
        if (!LISTED_LEVELS.contains(level)) {
            return out.number(0).number(0).number(0).number(INVALID_LEVEL);
        }
        out.pointer().number(shares.size()).pointer().number(shares.size());
        shares.forEach(share -> fixedPart(out, share, level));
        shares.forEach(share -> texts(out, share, level));
        return out.number(shares.size()).pointer().number(0).number(0);
    }

    /** Section 3.1.4.10. */
    private Ndr describe(String name, int level) {
        Ndr out = new Ndr().number(level);
        Optional<Share> share = shares.stream()
                .filter(each -> each.name().equalsIgnoreCase(name))
                .findFirst();
        if (share.isEmpty() || !(LISTED_LEVELS.contains(level) || level == FLAGS_LEVEL)) {
            return out.number(0).number(share.isEmpty() ? NO_SUCH_SHARE : INVALID_LEVEL);
        }
        if (level == FLAGS_LEVEL) {
            return out.pointer().number(0).number(0);
        }
        fixedPart(out.pointer(), share.get(), level);
        texts(out, share.get(), level);
        return out.number(0);
    }

    /** Sections 2.2.4.22 to 2.2.4.26. A share has no limit on its users, no password and no descriptor of its own. */
    private static void fixedPart(Ndr out, Share share, int level) {
        out.pointer();
        if (level > 0) {
            out.number(share.type()).pointer();
        }
        if (level == 501) {
            out.number(0);
        }
        if (level == 2 || level == 502) {
            out.number(0).number(-1).number(0).pointer().number(0);
        }
        if (level == 502) {
            out.number(0).number(0);
        }
    }

    private static void texts(Ndr out, Share share, int level) {
        out.text(share.name());
        if (level > 0) {
            out.text(share.remark());
        }
        if (level == 2 || level == 502) {
            out.text(share.type() == 0 ? "C:\\" + share.name() : "");
        }
    }

    /** Section 3.1.4.17. */
    private Ndr describeServer(int level) {
        Ndr out = new Ndr().number(level);
        return switch (level) {
            case 100 -> out.pointer().number(PLATFORM_NT).pointer().text(server).number(0);
            case 101 ->
                out.pointer()
                        .number(PLATFORM_NT)
                        .pointer()
                        .number(10)
                        .number(0)
                        .number(SERVER_TYPE)
                        .pointer()
                        .text(server)
                        .text("FlexCache")
                        .number(0);
            default -> out.number(0).number(INVALID_LEVEL);
        };
    }
}
