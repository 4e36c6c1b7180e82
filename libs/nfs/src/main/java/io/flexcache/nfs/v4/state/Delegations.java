package io.flexcache.nfs.v4.state;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Grants delegations that the node can back, and recalls them when it asks (RFC 8881 section 10.4). */
public final class Delegations {
    private static final int CB_GETATTR = 3;
    private static final int CB_RECALL = 4;
    /** The attributes "change" and "size", as the first word of a bitmap. */
    private static final int CHANGE_AND_SIZE = 0x18;

    /** A recall takes one lease, or up to this many while what the holder must send first waits behind its other calls. */
    private static final int MAX_RECALL_LEASES = 5;

    private static final int MAX_CONTENDED = 4096;
    private static final Duration FIRST_RETRY = Duration.ofMillis(20);

    private final Site site;
    private final FileIndex files;
    private final Grace grace;
    /** When files were last recalled. One that is being shared is not delegated again for a lease. */
    private final SequencedMap<InodeId, Long> contended = new LinkedHashMap<>();

    Delegations(Site site, FileIndex files, Grace grace) {
        this.site = site;
        this.files = files;
        this.grace = grace;
    }

    /** Grants a delegation if all is in its favour. The caller must hold the file's turn. */
    public CompletableFuture<Optional<Delegation>> offer(Client client, InodeId file, boolean write) {
        Long recalledNanos = contended.get(file);
        boolean quiet = recalledNanos == null
                || System.nanoTime() - recalledNanos > site.lease().toNanos();
        if (!quiet
                || client.charged > Limits.STATES_FOR_DELEGATION
                || client.callbackPath().isEmpty()
                || files.delegation(file, client).isPresent()) {
            return completedFuture(Optional.empty());
        }
        Delegation delegation = create(client, file, write);
        return back(delegation).thenApply(backed -> {
            if (!backed) {
                return Optional.empty();
            }
            hold(delegation);
            return Optional.of(delegation);
        });
    }

    /**
     * Gives a delegation back after a restart, since its holder may have opens and locks that only it knows of. One that
     * the node cannot back comes already recalled.
     */
    public CompletableFuture<Optional<Delegation>> reclaim(Client client, InodeId file, boolean write) {
        Optional<Delegation> held = files.delegation(file, client);
        if (held.isPresent()) {
            return completedFuture(held);
        }
        Delegation delegation = create(client, file, write);
        return back(delegation).thenApply(backed -> {
            hold(delegation);
            if (!backed) {
                grace.holdFor(delegation);
                recall(delegation);
            }
            return Optional.of(delegation);
        });
    }

    private Delegation create(Client client, InodeId file, boolean write) {
        return new Delegation(
                client, file, write, recalled -> site.transport().loop().execute(() -> recall(recalled)));
    }

    private CompletableFuture<Boolean> back(Delegation delegation) {
        return site.ask(sharing -> sharing.delegate(delegation))
                .exceptionally(_ -> false)
                .thenApply(backed -> {
                    boolean overtaken = delegation.stage != Delegation.Stage.OFFERED || delegation.holder().ended;
                    if (backed && overtaken) {
                        site.sharing().undelegate(delegation);
                    }
                    return backed && !overtaken;
                });
    }

    private void hold(Delegation delegation) {
        Status.EXPIRED.raiseIf(delegation.holder().ended);
        delegation.stage = Delegation.Stage.HELD;
        delegation.holder().add(delegation);
        files.add(delegation);
    }

    /** Notes the attributes with which the holder starts. */
    public void granted(Delegation delegation, Attributes file) {
        delegation.grantedChange = file.change();
    }

    private void recall(Delegation delegation) {
        contended.putLast(delegation.file(), System.nanoTime());
        if (contended.size() > MAX_CONTENDED) {
            contended.pollFirstEntry();
        }
        if (delegation.stage == Delegation.Stage.OFFERED) {
            delegation.stage = Delegation.Stage.GONE;
        } else if (delegation.stage == Delegation.Stage.HELD) {
            delegation.stage = Delegation.Stage.RECALLED;
            if (delegation.holder().isSilent()) {
                revoke(delegation, 0);
            } else {
                allowALease(delegation, MAX_RECALL_LEASES - 1);
                sendRecall(delegation, FIRST_RETRY);
            }
        }
    }

    private void allowALease(Delegation delegation, int leasesLeft) {
        delegation.deadline = new Countdown(site, () -> revoke(delegation, leasesLeft));
        delegation.deadline.start(delegation.holder().lease);
    }

    /** The holder was told to send an open, a lock or data again later, and cannot give the file back before it has. */
    public void putOff(Client holder, InodeId file) {
        files.delegation(file, holder)
                .map(delegation -> delegation.deadline)
                .ifPresent(deadline -> deadline.leaveAtLeast(holder.lease));
    }

    private void sendRecall(Delegation delegation, Duration retryPause) {
        if (delegation.isRecalled()) {
            var _ = send(
                            delegation,
                            CB_RECALL,
                            out -> site.handles()
                                    .encode(delegation.id().encode(out).bool(false), delegation.file()))
                    .whenComplete((_, thrown) -> {
                        if (thrown != null) {
                            var _ = site.after(retryPause, () -> sendRecall(delegation, retryPause.multipliedBy(2)));
                        }
                    });
        }
    }

    private static CompletableFuture<XdrReader> send(
            Delegation delegation, int operation, Consumer<XdrWriter> arguments) {
        return delegation
                .holder()
                .callbackPath()
                .map(path -> path.send(operation, arguments))
                .orElseGet(() -> failedFuture(new NfsException(Status.DELAY)));
    }

    private void revoke(Delegation delegation, int leasesLeft) {
        if (delegation.isRecalled() && leasesLeft > 0 && delegation.holder().isHeldBack()) {
            allowALease(delegation, leasesLeft - 1);
        } else if (delegation.isRecalled()) {
            end(delegation);
            if (delegation.holder().usesSessions()) {
                // It stays until the client has been told, and frees it.
                delegation.stage = Delegation.Stage.REVOKED;
                delegation.holder().add(delegation);
                delegation.holder().revoked.add(delegation);
            }
        }
    }

    public void end(Delegation delegation) {
        Optional.ofNullable(delegation.deadline).ifPresent(Countdown::cancel);
        if (!delegation.holder().revoked.remove(delegation)) {
            files.remove(delegation);
            site.sharing().undelegate(delegation);
            grace.release(delegation);
        }
        delegation.stage = Delegation.Stage.GONE;
        delegation.holder().remove(delegation);
    }

    /** The file as another client must see it: with what a writer under a delegation has yet to send (section 10.4.3). */
    public CompletableFuture<Attributes> withUnsentChanges(Attributes file, @Nullable Client asker) {
        Optional<Delegation> found = files.find(
                file.id(),
                Delegation.class,
                held -> held.isWrite() && !held.holder().equals(asker));
        if (found.isEmpty()) {
            return completedFuture(file);
        }
        Delegation delegation = found.get();
        CompletableFuture<XdrReader> reply = send(delegation, CB_GETATTR, out -> {
            site.handles().encode(out, file.id());
            out.int32(1).int32(CHANGE_AND_SIZE);
        });
        return site.patiently(reply)
                .thenApply(in -> merge(delegation, file, in))
                .exceptionally(_ -> {
                    recall(delegation);
                    throw new NfsException(Status.DELAY);
                });
    }

    private static Attributes merge(Delegation delegation, Attributes file, XdrReader in) {
        List<Integer> bitmap = in.list(Limits.OPAQUE_BYTES, in::int32);
        Status.DELAY.raiseIf(bitmap.isEmpty() || bitmap.getFirst() != CHANGE_AND_SIZE);
        XdrReader values = in.nested(Limits.OPAQUE_BYTES);
        long change = values.int64();
        long size = values.int64();
        if (change == delegation.grantedChange && size == file.size()) {
            return file;
        }
        delegation.reportedChange = Math.max(delegation.reportedChange, file.change()) + 1;
        Instant now = Instant.now();
        return file.edit()
                .size(size)
                .change(delegation.reportedChange)
                .modified(now)
                .changed(now)
                .build();
    }
}
