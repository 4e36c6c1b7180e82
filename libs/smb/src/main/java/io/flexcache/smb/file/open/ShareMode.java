package io.flexcache.smb.file.open;

import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import java.util.Optional;

/**
 * What an open may do, and what it lets others do (MS-FSA section 2.1.5.1.2.2).
 *
 * @param access an access mask without generic rights
 * @param shared the bits of {@link Claim.Open}, which are those of a create's ShareAccess too
 */
public record ShareMode(int access, int shared) {
    public static final int ALL = Claim.Open.READ | Claim.Open.WRITE | Claim.Open.DELETE;
    public static final int READS = AccessMask.READ_DATA | AccessMask.EXECUTE;
    public static final int WRITES = AccessMask.WRITE_DATA | AccessMask.APPEND_DATA;

    /** The rights that a read-only share withholds. */
    public static final int CHANGING = AccessMask.ALL & ~(AccessMask.READING | AccessMask.EXECUTING);

    /** Whether it has any of those rights. */
    public boolean may(int rights) {
        return (access & rights) != 0;
    }

    public ShareMode and(int rights) {
        return new ShareMode(access | rights, shared);
    }

    public int uses() {
        return (may(READS) ? Claim.Open.READ : 0)
                | (may(WRITES) ? Claim.Open.WRITE : 0)
                | (may(AccessMask.DELETE) ? Claim.Open.DELETE : 0);
    }

    /** An open that uses nothing denies nothing. */
    public int denies() {
        return uses() == 0 ? 0 : ALL & ~shared;
    }

    public boolean excludes(ShareMode other) {
        return ((uses() & other.denies()) | (denies() & other.uses())) != 0;
    }

    /** Deleting a file takes its streams too, so they have a say in it. */
    boolean excludesStream(ShareMode stream) {
        return (uses() & stream.denies() & Claim.Open.DELETE) != 0;
    }

    /** What other sites and NFS must respect. Of a directory that is only that it stays. */
    public Optional<Claim.Open> claim(Owner owner, boolean isDirectory) {
        if (uses() == 0) {
            return Optional.empty();
        }
        return Optional.of(
                isDirectory
                        ? new Claim.Open(
                                owner,
                                Claim.Open.READ | (uses() & Claim.Open.DELETE),
                                denies() & Claim.Open.DELETE,
                                true)
                        : new Claim.Open(owner, uses(), denies(), true));
    }
}
