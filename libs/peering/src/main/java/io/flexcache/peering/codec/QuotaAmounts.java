package io.flexcache.peering.codec;

import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.quota.Amount;
import io.flexcache.volume.quota.Standing;
import io.flexcache.volume.quota.Subject;
import java.util.OptionalLong;

/** Credits and charges on the wire. */
public final class QuotaAmounts {
    private QuotaAmounts() {}

    public static Wire.Standing encode(Standing standing) {
        Wire.Standing.Builder wire = Wire.Standing.newBuilder()
                .setUsedBytes(standing.used().bytes())
                .setUsedFiles(standing.used().files());
        standing.mostBytes().ifPresent(wire::setMostBytes);
        standing.mostFiles().ifPresent(wire::setMostFiles);
        return wire.build();
    }

    public static Standing decode(Wire.Standing wire) {
        return new Standing(
                new Amount(wire.getUsedBytes(), wire.getUsedFiles()),
                wire.hasMostBytes() ? OptionalLong.of(wire.getMostBytes()) : OptionalLong.empty(),
                wire.hasMostFiles() ? OptionalLong.of(wire.getMostFiles()) : OptionalLong.empty());
    }

    public static Wire.QuotaAmount.Builder encode(Subject subject, Amount amount) {
        return Wire.QuotaAmount.newBuilder()
                .setOwnerValue(subject.kind().code())
                .setId(subject.id())
                .setBytes(amount.bytes())
                .setFiles(amount.files());
    }

    public static Subject subject(Wire.QuotaAmount wire) {
        return new Subject(Subject.Kind.of(wire.getOwnerValue()), wire.getId());
    }

    public static Amount amount(Wire.QuotaAmount wire) {
        return new Amount(wire.getBytes(), wire.getFiles()).growth();
    }
}
