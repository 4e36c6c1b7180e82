package io.flexcache.nfs.v4;

import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.v4.state.Limits;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Mutation.IfExists;
import io.flexcache.volume.sharing.Claim;
import org.jspecify.annotations.Nullable;

/** The arguments of OPEN (RFC 8881 section 18.16). */
record OpenRequest(
        int sequence,
        int accessAndWish,
        int deny,
        long clientId,
        Bytes owner,
        @Nullable Creation creation,
        Target target) {
    static final int BOTH = Claim.Open.READ | Claim.Open.WRITE;
    static final int NO_WISH = 0;
    static final int WISH_READ = 0x100;
    static final int WISH_NONE = 0x400;

    private static final int WISH_MASK = 0xff00;
    private static final int VERIFIER_BYTES = 8;

    record Creation(IfExists ifExists, Bytes verifier, GivenAttributes attributes) {}

    /** How the file is named. */
    sealed interface Target {
        record Named(Bytes name) implements Target {}

        record Current() implements Target {}

        record Reclaimed(int delegationType) implements Target {}

        record Delegated(StateId delegation) implements Target {}

        /** Under a delegation from before the client's own restart; none outlives that here. */
        record Outlived() implements Target {}
    }

    static OpenRequest decode(Compound compound) {
        XdrReader in = compound.in;
        return new OpenRequest(
                in.int32(),
                in.int32(),
                in.int32(),
                in.int64(),
                in.bytes(Limits.OPAQUE_BYTES),
                in.optional(() -> creation(compound)),
                target(compound));
    }

    private static Creation creation(Compound compound) {
        XdrReader in = compound.in;
        return switch (in.choice(compound.minorVersion == 0 ? 3 : 4)) {
            case 0 -> new Creation(IfExists.USE, Bytes.EMPTY, GivenAttributes.decode(compound));
            case 1 -> new Creation(IfExists.FAIL, Bytes.EMPTY, GivenAttributes.decode(compound));
            case 2 -> new Creation(IfExists.FAIL, Bytes.of(in.fixed(VERIFIER_BYTES)), GivenAttributes.none());
            default ->
                new Creation(IfExists.FAIL, Bytes.of(in.fixed(VERIFIER_BYTES)), GivenAttributes.decode(compound));
        };
    }

    private static Target target(Compound compound) {
        XdrReader in = compound.in;
        return switch (in.choice(compound.minorVersion == 0 ? 4 : 7)) {
            case 0 -> new Target.Named(in.bytes());
            case 1 -> new Target.Reclaimed(in.choice(3));
            case 2 -> {
                var delegated = new Target.Delegated(compound.readStateId());
                in.bytes(); // The delegation names the file; a lookup could wait on the very recall that this answers.
                yield delegated;
            }
            case 4 -> new Target.Current();
            case 5 -> new Target.Delegated(compound.readStateId());
            default -> new Target.Outlived();
        };
    }

    int access() {
        return accessAndWish & BOTH;
    }

    boolean writes() {
        return (accessAndWish & Claim.Open.WRITE) != 0;
    }

    /** Which delegation the client would like. */
    int wish() {
        return accessAndWish & WISH_MASK;
    }

    boolean isValid(int minorVersion) {
        return access() != 0
                && (deny & ~BOTH) == 0
                && (accessAndWish & (minorVersion == 0 ? ~BOTH : 0xff & ~BOTH)) == 0
                && (creation == null || target instanceof Target.Named || target instanceof Target.Reclaimed);
    }
}
