package io.flexcache.identity.map;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An identity map as bytes, for the disk and for caches. It is a run of entries, each a kind, a length and that many bytes.
 * A reader skips the kinds that it does not know, and what follows the fields that it knows, so both may grow.
 */
public final class MapCodec {
    public static final int MAX_BYTES = 32 << 20;

    private static final int DOMAIN = 1;
    private static final int USER = 2;
    private static final int GROUP = 3;
    private static final List<Source> SOURCES = List.of(Source.values());

    private MapCodec() {}

    private interface Fields {
        void write(DataOutputStream out) throws IOException;
    }

    /** An empty map has no bytes. Throws a {@link UserError} past {@link #MAX_BYTES}. */
    static byte[] encode(IdentityMap map) {
        var whole = new ByteArrayOutputStream();
        if (!map.domain().isEmpty()) {
            entry(whole, DOMAIN, out -> text(out, map.domain()));
        }
        Roster roster = map.roster();
        roster.users().forEach(user -> entry(whole, USER, out -> write(out, user)));
        roster.groups()
                .forEach(group -> entry(whole, GROUP, out -> {
                    text(out, group.name());
                    out.writeInt(group.gid());
                    text(out, group.sid());
                    out.writeByte(SOURCES.indexOf(group.source()));
                }));
        return whole.toByteArray();
    }

    private static void write(DataOutputStream out, User user) throws IOException {
        text(out, user.name());
        out.writeInt(user.uid());
        out.writeInt(user.gid());
        out.writeShort(user.groups().size());
        for (int gid : user.groups()) {
            out.writeInt(gid);
        }
        out.writeShort(user.principals().size());
        for (String principal : user.principals()) {
            text(out, principal);
        }
        text(out, user.sid());
        out.writeByte(SOURCES.indexOf(user.source()));
        NtHash password = user.password();
        if (password != null) {
            out.writeByte(NtHash.BYTES);
            out.write(password.toArray());
        }
    }

    private static void entry(ByteArrayOutputStream whole, int kind, Fields fields) {
        var body = new ByteArrayOutputStream();
        try {
            fields.write(new DataOutputStream(body));
            var out = new DataOutputStream(whole);
            out.writeByte(kind);
            out.writeInt(body.size());
            body.writeTo(out);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        if (whole.size() > MAX_BYTES) {
            throw new UserError("the users and groups take more than %d MiB together".formatted(MAX_BYTES >> 20));
        }
    }

    private static void text(DataOutputStream out, String text) throws IOException {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        out.writeShort(bytes.length);
        out.write(bytes);
    }

    /** Throws a {@link UserError} for bytes that are no map. */
    static IdentityMap decode(byte[] bytes) {
        String domain = "";
        List<User> users = new ArrayList<>();
        List<Group> groups = new ArrayList<>();
        try {
            for (var whole = ByteBuffer.wrap(bytes); whole.hasRemaining(); ) {
                int kind = whole.get();
                ByteBuffer in = take(whole, whole.getInt());
                switch (kind) {
                    case DOMAIN -> domain = text(in);
                    case USER ->
                        users.add(new User(
                                text(in),
                                in.getInt(),
                                in.getInt(),
                                list(in, in::getInt),
                                list(in, () -> text(in)),
                                text(in),
                                source(in),
                                password(in)));
                    case GROUP -> groups.add(new Group(text(in), in.getInt(), text(in), source(in)));
                    default -> {}
                }
            }
        } catch (BufferUnderflowException cut) {
            throw new UserError("the identity map is cut short", cut);
        }
        return IdentityMap.of(domain, new Roster(users, groups), _ -> {});
    }

    private static ByteBuffer take(ByteBuffer in, int length) {
        if (length < 0 || length > in.remaining()) {
            throw new BufferUnderflowException();
        }
        ByteBuffer part = in.slice(in.position(), length);
        in.position(in.position() + length);
        return part;
    }

    private static String text(ByteBuffer in) {
        return StandardCharsets.UTF_8.decode(take(in, in.getChar())).toString();
    }

    private static <T> List<T> list(ByteBuffer in, Supplier<T> element) {
        List<T> list = new ArrayList<>();
        for (int left = in.getChar(); left > 0; left--) {
            list.add(element.get());
        }
        return list;
    }

    /** A length and that many bytes. An entry may end before it. */
    private static @Nullable NtHash password(ByteBuffer in) {
        if (!in.hasRemaining() || in.get() != NtHash.BYTES) {
            return null;
        }
        var hash = new byte[NtHash.BYTES];
        in.get(hash);
        return new NtHash(hash);
    }

    /** A source that this version does not know has no rules of its own here. */
    private static Source source(ByteBuffer in) {
        int place = Byte.toUnsignedInt(in.get());
        return place < SOURCES.size() ? SOURCES.get(place) : Source.LDAP;
    }

    static Bytes digest(byte[] encoded) {
        try {
            return encoded.length == 0
                    ? Bytes.EMPTY
                    : Bytes.of(
                            Arrays.copyOf(MessageDigest.getInstance("SHA-256").digest(encoded), 16));
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException("Every JDK has SHA-256", impossible);
        }
    }
}
