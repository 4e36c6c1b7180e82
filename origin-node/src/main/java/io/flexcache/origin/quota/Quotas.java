package io.flexcache.origin.quota;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.api.Quota;
import io.flexcache.admin.api.QuotaUsage;
import io.flexcache.origin.change.Changes;
import io.flexcache.origin.change.Limits;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.peering.Lane;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.QuotaAmounts;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.quota.Charges;
import io.flexcache.volume.quota.Standing;
import io.flexcache.volume.quota.Subject;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Puts the setting "quotas" into effect. Only the loop may call it. */
public final class Quotas implements Limits, Allotment.Keeper {
    private static final Duration TICK = Duration.ofSeconds(1);

    private final Loop loop;
    private final Store store;
    private final Supplier<OriginSettings> settings;
    private final Peers peers;
    private final Delegations delegations;
    private final Usage usage;
    private final GrantedCredits credits;
    private final TopFolders topFolders;
    private Map<Subject, Allotment> allotments = Map.of();

    /** {@link #refresh} starts it. */
    public Quotas(
            Loop loop,
            Store store,
            Supplier<OriginSettings> settings,
            Peers peers,
            Delegations delegations,
            Gate gate,
            Changes changes) {
        this.loop = loop;
        this.store = store;
        this.settings = settings;
        this.peers = peers;
        this.delegations = delegations;
        usage = new Usage(loop, store);
        credits = new GrantedCredits(store.tables(), peers);
        topFolders = new TopFolders(loop, store, gate, changes, usage::tracks);
        delegations.onEnd(ended -> {
            // It has nothing dirty, and hears of its credits anew with its next write delegation.
            if (ended.kind() == Wire.Kind.WRITE && !holdsWrites(ended.peer())) {
                credits.endAll(ended.peer());
            }
        });
        loop.every(TICK, () -> allotments.values().forEach(Allotment::recallExcess));
    }

    private boolean holdsWrites(Peer peer) {
        return delegations.count(peer, Wire.Kind.WRITE) > 0;
    }

    /** A restore changes the tree behind the tallies, so they are dropped, and counted again after it. */
    private boolean isSuspended() {
        return store.catalog().restoring().isPresent();
    }

    /** Follows a change of the settings or of the names in the root, and the start or end of a restore. */
    public void refresh() {
        Map<Subject, Allotment> next = new LinkedHashMap<>();
        for (Quota quota : isSuspended() ? List.<Quota>of() : settings.get().quotas()) {
            subject(quota)
                    .ifPresent(subject -> next.put(
                            subject,
                            Optional.ofNullable(allotments.get(subject))
                                    .filter(same -> same.quota().equals(quota))
                                    .orElseGet(() -> new Allotment(loop, subject, quota, usage, credits, this))));
        }
        if (next.keySet().stream()
                .anyMatch(subject -> subject.kind() == Subject.Kind.FOLDER && !usage.tracks(subject))) {
            topFolders.correct();
        }
        usage.track(next.keySet());
        credits.keepOnly(next.keySet());
        if (!next.equals(allotments)) {
            allotments = next;
            next.values().forEach(Allotment::recallExcess);
            peers.all().forEach(this::tell);
        }
    }

    /** Nothing for a folder that does not exist. */
    private Optional<Subject> subject(Quota quota) {
        return switch (quota.kind()) {
            case USER -> Optional.of(new Subject(Subject.Kind.USER, Long.parseLong(quota.target())));
            case GROUP -> Optional.of(new Subject(Subject.Kind.GROUP, Long.parseLong(quota.target())));
            case FOLDER ->
                store.directories()
                        .find(InodeId.ROOT, Bytes.of(quota.target()))
                        .filter(entry -> entry.type() == FileType.DIRECTORY)
                        .map(entry -> Subject.folder(entry.inode()));
        };
    }

    @Override
    public void recall(Subject subject, Predicate<Peer> which) {
        credits.recall(subject, which, delegations.nextGeneration()).forEach(this::tell);
    }

    @Override
    public boolean isCounting(Subject subject) {
        return !usage.isCounted(subject) || (subject.kind() == Subject.Kind.FOLDER && topFolders.isCorrecting());
    }

    @Override
    public void admit(Plan plan) {
        if (!allotments.isEmpty()) {
            Charges.of(plan, allotments::containsKey)
                    .forEach((subject, difference) ->
                            requireNonNull(allotments.get(subject)).require(difference.growth(), _ -> true));
        }
    }

    @Override
    public void change(List<Effect> effects, Runnable apply) {
        if (settings.get().quotas().isEmpty()) {
            apply.run();
            return;
        }
        Optional<Effect.AddEntry> added = effects.stream()
                .filter(Effect.AddEntry.class::isInstance)
                .map(Effect.AddEntry.class::cast)
                .findFirst();
        boolean created = added.filter(
                        add -> store.tree().find(add.entry().inode()).isEmpty())
                .isPresent();
        for (Effect effect : effects) {
            if (effect instanceof Effect.PutInode(Attributes inode)) {
                usage.putting(inode);
            }
        }
        apply.run();
        added.ifPresent(add -> named(add, created));
    }

    private void named(Effect.AddEntry add, boolean created) {
        Attributes inode = store.tree().get(add.entry().inode());
        if (created
                && add.inode().equals(InodeId.ROOT)
                && settings.get().quotas().stream()
                        .anyMatch(quota -> subject(quota).equals(Optional.of(Subject.folder(inode.id()))))) {
            usage.trackNew(inode);
        } else if (Charges.crosses(
                inode.topFolder(), Charges.topFolder(store.tree().get(add.inode()), add.entry()), usage::tracks)) {
            // A cache moved it before it had heard of the quota.
            topFolders.correct();
        }
    }

    @Override
    public void changed(List<Effect> effects) {
        if (!settings.get().quotas().isEmpty()
                && effects.stream().anyMatch(effect -> effect.inode().equals(InodeId.ROOT))) {
            refresh();
        }
    }

    @Override
    public void spend(PeerId site, List<Wire.QuotaAmount> charges) {
        for (Wire.QuotaAmount charge : charges) {
            credits.spend(QuotaAmounts.subject(charge), peers.find(site).orElseThrow(), QuotaAmounts.amount(charge));
        }
    }

    /** A cache too old to know of quotas writes around while there are any. */
    @Override
    public boolean allowsWriteBack(Peer peer) {
        return allotments.isEmpty() || peer.knows(Protocol.QUOTAS);
    }

    /** One attempt at a cache's request for credit. */
    public Wire.OriginMessage.Builder grant(Peer peer, Wire.QuotaAmount wanted) {
        Allotment allotment = allotments.get(QuotaAmounts.subject(wanted));
        if (allotment != null && holdsWrites(peer)) {
            allotment.grant(peer, QuotaAmounts.amount(wanted));
        }
        return Wire.OriginMessage.newBuilder().setQuotas(offers(peer));
    }

    public void returned(Peer peer, Wire.QuotaAmount credit) {
        credits.returned(QuotaAmounts.subject(credit), peer, credit.getRecall());
    }

    /** Adds the cache's credits to a message that gives its credit of space. */
    public void accompany(Peer peer, Wire.OriginMessage.Builder message) {
        if (!allowsWriteBack(peer)) {
            delegations.of(peer, Wire.Kind.WRITE).forEach(held -> delegations.recall(held, true));
        } else if (!allotments.isEmpty()) {
            message.setQuotas(offers(peer));
        }
    }

    private void tell(Peer peer) {
        Peer.Connection connection = peer.connection();
        if (connection != null && peer.knows(Protocol.QUOTAS)) {
            connection.send(Lane.CONTROL, Wire.OriginMessage.newBuilder().setQuotas(offers(peer)));
        }
    }

    private Wire.Quotas offers(Peer peer) {
        return Wire.Quotas.newBuilder()
                .addAllCredits(allotments.values().stream()
                        .map(allotment -> allotment.offer(peer))
                        .toList())
                .build();
    }

    public Optional<Standing> standing(Subject subject) {
        return Optional.ofNullable(allotments.get(subject)).map(Allotment::standing);
    }

    /** In the order of the setting. */
    public List<QuotaUsage> describe() {
        return settings.get().quotas().stream()
                .map(quota -> subject(quota)
                        .map(allotments::get)
                        .map(Allotment::describe)
                        .orElseGet(() -> new QuotaUsage(
                                quota, 0, 0, isSuspended() ? QuotaUsage.State.COUNTING : QuotaUsage.State.NO_FOLDER)))
                .toList();
    }
}
