package io.flexcache.origin.session;

import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * What an origin whose disk has failed may still tell one cache: leases, and reads of what is durable. All else is refused
 * or withheld, and the cache then settles it as after a broken link. Only the loop may call it.
 */
final class Unsynced {
    private final Supplier<Set<InodeId>> undurable;
    private final BooleanSupplier leaseIsDurable;
    private boolean inDoubt;

    Unsynced(Supplier<Set<InodeId>> undurable, BooleanSupplier leaseIsDurable) {
        this.undurable = undurable;
        this.leaseIsDurable = leaseIsDurable;
    }

    /** Whether the cache has missed anything, so that the session must end once the disk works. */
    boolean isInDoubt() {
        return inDoubt;
    }

    /** What to send in its place, which may be an empty message. Nothing if the session cannot go on. */
    Optional<Wire.OriginMessage.Builder> insteadOf(Wire.OriginMessage.Builder message) {
        return switch (message.getBodyCase()) {
            case REFUSAL -> Optional.of(message);
            case WELCOME ->
                Optional.of(message)
                        .filter(_ -> message.getWelcome().getRevoked().getItemsCount() == 0);
            case LEASE -> Optional.of(withoutCredit(message)).filter(_ -> leaseIsDurable.getAsBoolean());
            case EXTENSION -> Optional.of(message).filter(_ -> leaseIsDurable.getAsBoolean());
            // Its answer could end a delegation that the cache missed, while it goes on with the one before.
            case RECALL -> Optional.of(inDoubt ? withheld() : message);
            // A change that has run can be neither confirmed nor refused.
            case DONE, FLUSHED, REVOKED -> Optional.of(withheld());
            default -> Optional.of(isDurableRead(message) ? message : refused(message));
        };
    }

    private static Wire.OriginMessage.Builder withoutCredit(Wire.OriginMessage.Builder lease) {
        lease.clearCredit().getLeaseBuilder().setGrantsWrites(false);
        lease.getQuotasBuilder()
                .getCreditsBuilderList()
                .forEach(credit -> credit.clearBytes().clearFiles().clearRecall());
        return lease;
    }

    private boolean isDurableRead(Wire.OriginMessage.Builder message) {
        Set<InodeId> unsafe = undurable.get();
        if (!message.getFailure().isEmpty()) {
            return unsafe.isEmpty() || message.getFailure().equals(Failure.IO.name());
        }
        // An answer with neither body nor grant says that what the cache sent is durable.
        return (message.getBodyCase() != Wire.OriginMessage.BodyCase.BODY_NOT_SET || message.getGrantsCount() > 0)
                && message.getGrantsList().stream().allMatch(grant -> grant.getKind() == Wire.Kind.READ)
                && Stream.concat(
                                message.getGrantsList().stream().map(Wire.Grant::getInode),
                                Stream.of(
                                        message.getData().getInode(),
                                        message.getPage().getData().getInode()))
                        .noneMatch(inode -> unsafe.contains(new InodeId(inode.getId())));
    }

    private Wire.OriginMessage.Builder refused(Wire.OriginMessage.Builder message) {
        Wire.OriginMessage.Builder nothing = withheld();
        return message.getRequest() == 0
                ? nothing
                : nothing.setRequest(message.getRequest()).setFailure(Failure.TRY_LATER.name());
    }

    private Wire.OriginMessage.Builder withheld() {
        inDoubt = true;
        return Wire.OriginMessage.newBuilder();
    }
}
