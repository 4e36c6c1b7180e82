package io.flexcache.nfs.status;

import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.XdrException;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The results of NFS operations. Versions 3 and 4 agree on the numbers that they share. */
public enum Status {
    OK(0),
    PERM(1),
    NOENT(2),
    IO(5),
    NXIO(6),
    ACCESS(13),
    EXIST(17),
    XDEV(18),
    NOTDIR(20),
    ISDIR(21),
    INVAL(22),
    FBIG(27),
    NOSPC(28),
    ROFS(30),
    MLINK(31),
    NAMETOOLONG(63),
    NOTEMPTY(66),
    DQUOT(69),
    STALE(70),
    BADHANDLE(10001),
    NOT_SYNC(10002),
    BAD_COOKIE(10003),
    NOTSUPP(10004),
    TOOSMALL(10005),
    SERVERFAULT(10006),
    BADTYPE(10007),
    /** JUKEBOX in version 3. */
    DELAY(10008),
    SAME(10009),
    DENIED(10010),
    EXPIRED(10011),
    LOCKED(10012),
    GRACE(10013),
    SHARE_DENIED(10015),
    WRONGSEC(10016),
    CLID_INUSE(10017),
    RESOURCE(10018),
    NOFILEHANDLE(10020),
    MINOR_VERS_MISMATCH(10021),
    STALE_CLIENTID(10022),
    STALE_STATEID(10023),
    OLD_STATEID(10024),
    BAD_STATEID(10025),
    BAD_SEQID(10026),
    NOT_SAME(10027),
    SYMLINK(10029),
    RESTOREFH(10030),
    ATTRNOTSUPP(10032),
    NO_GRACE(10033),
    RECLAIM_BAD(10034),
    RECLAIM_CONFLICT(10035),
    BADXDR(10036),
    LOCKS_HELD(10037),
    OPENMODE(10038),
    BADOWNER(10039),
    BADCHAR(10040),
    BADNAME(10041),
    OP_ILLEGAL(10044),
    FILE_OPEN(10046),
    CB_PATH_DOWN(10048),
    BADSESSION(10052),
    BADSLOT(10053),
    COMPLETE_ALREADY(10054),
    CONN_NOT_BOUND_TO_SESSION(10055),
    SEQ_MISORDERED(10063),
    SEQUENCE_POS(10064),
    REQ_TOO_BIG(10065),
    REP_TOO_BIG(10066),
    REP_TOO_BIG_TO_CACHE(10067),
    RETRY_UNCACHED_REP(10068),
    TOO_MANY_OPS(10070),
    OP_NOT_IN_SESSION(10071),
    CLIENTID_BUSY(10074),
    SEQ_FALSE_RETRY(10076),
    ENCR_ALG_UNSUPP(10079),
    NOT_ONLY_OP(10081),
    WRONG_TYPE(10083),
    DELEG_REVOKED(10087),
    UNION_NOTSUPP(10090),
    NOXATTR(10095),
    XATTR2BIG(10096);

    private static final Logger LOG = Logger.getLogger(Status.class.getName());

    private final int code;

    Status(int code) {
        this.code = code;
    }

    public int code() {
        return code;
    }

    public static Status ofCode(int code) {
        for (Status status : values()) {
            if (status.code == code) {
                return status;
            }
        }
        throw new XdrException("No NFS status has the number " + code);
    }

    /** What a client is told of an operation that ended so; null means that it succeeded. */
    public static Status of(@Nullable Throwable thrown) {
        return switch (thrown == null ? null : Futures.cause(thrown)) {
            case null -> OK;
            case NfsException refusal -> refusal.status();
            case VolumeException refusal -> ofFailure(refusal.failure());
            case XdrException _ -> BADXDR;
            default -> {
                LOG.log(Level.SEVERE, "An NFS operation failed unexpectedly", thrown);
                yield SERVERFAULT;
            }
        };
    }

    private static Status ofFailure(Failure failure) {
        return switch (failure) {
            case NOT_PERMITTED -> PERM;
            case NO_SUCH_NAME -> NOENT;
            case IO -> IO;
            case ACCESS_DENIED -> ACCESS;
            case EXISTS -> EXIST;
            case NOT_A_DIRECTORY -> NOTDIR;
            case IS_A_DIRECTORY -> ISDIR;
            case INVALID -> INVAL;
            case FILE_TOO_LARGE -> FBIG;
            case NO_SPACE -> NOSPC;
            case READ_ONLY -> ROFS;
            case TOO_MANY_LINKS -> MLINK;
            case NAME_TOO_LONG -> NAMETOOLONG;
            case NOT_EMPTY -> NOTEMPTY;
            case OVER_QUOTA -> DQUOT;
            case CROSSES_QUOTA -> XDEV;
            case STALE -> STALE;
            case GUARD_FAILED -> NOT_SYNC;
            case NO_SUCH_XATTR -> NOXATTR;
            case XATTR_TOO_LARGE -> XATTR2BIG;
            case PAST_END -> NXIO;
            case SHARE_DENIED -> SHARE_DENIED;
            case TOO_MANY_CLAIMS -> RESOURCE;
            case TRY_LATER -> DELAY;
            case LOCKED -> LOCKED;
            case IN_USE -> FILE_OPEN;
        };
    }

    /** Ends the operation with this status if the condition holds. */
    public void raiseIf(boolean condition) {
        if (condition) {
            throw new NfsException(this);
        }
    }
}
