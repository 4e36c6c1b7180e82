package io.flexcache.nfs.v4;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Every operation: its number, the minor versions that have it, and what runs it. */
@SuppressWarnings("ImmutableEnumChecker") // The actions are references to static methods.
public enum Operation {
    ACCESS(3, Since.V0, AttributeOperations::access),
    CLOSE(4, Since.V0, OpenOperations::close),
    COMMIT(5, Since.V0, DataOperations::commit),
    CREATE(6, Since.V0, NameOperations::create),
    DELEGPURGE(7, Since.V0, Operation::unsupported),
    DELEGRETURN(8, Since.V0, StateOperations::returnDelegation),
    GETATTR(9, Since.V0, AttributeOperations::get),
    GETFH(10, Since.V0, HandleOperations::get),
    LINK(11, Since.V0, NameOperations::link),
    LOCK(12, Since.V0, LockOperations::lock),
    LOCKT(13, Since.V0, LockOperations::test),
    LOCKU(14, Since.V0, LockOperations::unlock),
    LOOKUP(15, Since.V0, HandleOperations::lookup),
    LOOKUPP(16, Since.V0, HandleOperations::lookupParent),
    NVERIFY(17, Since.V0, compound -> AttributeOperations.verify(compound, false)),
    OPEN(18, Since.V0, Opening::open),
    OPENATTR(19, Since.V0, Operation::unsupported),
    OPEN_CONFIRM(20, Since.ONLY_V0, OpenOperations::confirm),
    OPEN_DOWNGRADE(21, Since.V0, OpenOperations::downgrade),
    PUTFH(22, Since.V0, HandleOperations::put),
    PUTPUBFH(23, Since.V0, HandleOperations::putRoot),
    PUTROOTFH(24, Since.V0, HandleOperations::putRoot),
    READ(25, Since.V0, DataOperations::read),
    READDIR(26, Since.V0, DirectoryReading::read),
    READLINK(27, Since.V0, NameOperations::readLink),
    REMOVE(28, Since.V0, NameOperations::remove),
    RENAME(29, Since.V0, NameOperations::rename),
    RENEW(30, Since.ONLY_V0, ClientOperations::renew),
    RESTOREFH(31, Since.V0, HandleOperations::restore),
    SAVEFH(32, Since.V0, HandleOperations::save),
    SECINFO(33, Since.V0, HandleOperations::security),
    SETATTR(34, Since.V0, AttributeOperations::set),
    SETCLIENTID(35, Since.ONLY_V0, ClientOperations::setClientId),
    SETCLIENTID_CONFIRM(36, Since.ONLY_V0, ClientOperations::confirmClientId),
    VERIFY(37, Since.V0, compound -> AttributeOperations.verify(compound, true)),
    WRITE(38, Since.V0, DataOperations::write),
    RELEASE_LOCKOWNER(39, Since.ONLY_V0, LockOperations::releaseOwner),
    BACKCHANNEL_CTL(40, Since.V1, SessionOperations::controlBackchannel),
    BIND_CONN_TO_SESSION(41, Since.V1_SESSIONLESS, SessionOperations::bindConnection),
    EXCHANGE_ID(42, Since.V1_SESSIONLESS, ClientOperations::exchangeId),
    CREATE_SESSION(43, Since.V1_SESSIONLESS, SessionOperations::create),
    DESTROY_SESSION(44, Since.V1_SESSIONLESS, SessionOperations::destroy),
    FREE_STATEID(45, Since.V1, StateOperations::free),
    SECINFO_NO_NAME(52, Since.V1, HandleOperations::securityWithoutName),
    SEQUENCE(53, Since.V1, SessionOperations::sequence),
    TEST_STATEID(55, Since.V1, StateOperations::test),
    DESTROY_CLIENTID(57, Since.V1_SESSIONLESS, ClientOperations::destroy),
    RECLAIM_COMPLETE(58, Since.V1, ClientOperations::completeReclaim),
    ALLOCATE(59, Since.V2, compound -> DataOperations.changeSpace(compound, true)),
    COPY(60, Since.V2, CopyOperations::copy),
    DEALLOCATE(62, Since.V2, compound -> DataOperations.changeSpace(compound, false)),
    READ_PLUS(68, Since.V2, SparseReading::read),
    SEEK(69, Since.V2, DataOperations::seek),
    CLONE(71, Since.V2, CopyOperations::cloneRange),
    GETXATTR(72, Since.V2, XattrOperations::get),
    SETXATTR(73, Since.V2, XattrOperations::set),
    LISTXATTRS(74, Since.V2, XattrOperations::list),
    REMOVEXATTR(75, Since.V2, XattrOperations::remove),
    /** Stands for each optional operation that is not offered: layouts, copies between servers and the like. */
    UNSUPPORTED(0, Since.V0, Operation::unsupported),
    ILLEGAL(10_044, Since.V0, _ -> failedFuture(new NfsException(Status.OP_ILLEGAL)));

    private enum Since {
        V0,
        ONLY_V0,
        V1,
        /** May also come alone, outside any session. */
        V1_SESSIONLESS,
        V2
    }

    private static final List<Integer> LAST_NUMBER_BY_MINOR_VERSION = List.of(39, 58, 75);
    private static final Map<Integer, Operation> BY_NUMBER =
            Arrays.stream(values()).collect(Collectors.toMap(Operation::number, operation -> operation));
    private static final Set<Operation> UNSAFE_TO_REPEAT = EnumSet.of(
            CLOSE,
            CREATE,
            DELEGRETURN,
            LINK,
            LOCK,
            LOCKU,
            OPEN,
            OPEN_CONFIRM,
            OPEN_DOWNGRADE,
            REMOVE,
            RENAME,
            SETATTR,
            WRITE,
            ALLOCATE,
            DEALLOCATE,
            COPY,
            CLONE,
            SETXATTR,
            REMOVEXATTR);

    private final int number;
    private final Since since;
    private final Function<Compound, CompletableFuture<?>> action;

    Operation(int number, Since since, Function<Compound, CompletableFuture<?>> action) {
        this.number = number;
        this.since = since;
        this.action = action;
    }

    static Operation of(int number, int minorVersion) {
        if (number < ACCESS.number || number > LAST_NUMBER_BY_MINOR_VERSION.get(minorVersion)) {
            return ILLEGAL;
        }
        Operation known = BY_NUMBER.getOrDefault(number, UNSUPPORTED);
        return known.since == Since.ONLY_V0 && minorVersion > 0 ? UNSUPPORTED : known;
    }

    public int number() {
        return number;
    }

    boolean mayComeAlone() {
        return since == Since.V1_SESSIONLESS;
    }

    boolean choosesFile() {
        return this == PUTFH || this == PUTROOTFH || this == PUTPUBFH;
    }

    boolean isUnsafeToRepeat() {
        return UNSAFE_TO_REPEAT.contains(this);
    }

    CompletableFuture<?> run(Compound compound) {
        return action.apply(compound);
    }

    private static CompletableFuture<?> unsupported(Compound ignored) {
        return failedFuture(new NfsException(Status.NOTSUPP));
    }
}
