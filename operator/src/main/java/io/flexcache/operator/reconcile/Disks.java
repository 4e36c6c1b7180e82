package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.flexcache.admin.api.ReplicaStatus;
import io.flexcache.crds.Names;
import io.flexcache.crds.NodeSpec;
import io.flexcache.crds.StorageSpec;
import io.flexcache.operator.apply.DataStorage;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.replica.Placement;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.status.Finding.Tone;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The claims of one node's replicas. A claim that is gone comes back empty only if other replicas can fill it. */
record Disks(Pass pass, NodeSpec spec, Replicas replicas) {
    /** Gives those that could be had. */
    Map<Place, PersistentVolumeClaim> ensure() {
        var claims = new LinkedHashMap<Place, PersistentVolumeClaim>();
        replicas.kept().forEach(place -> pass.attempt(() -> claims.put(place, ensure(place))));
        return claims;
    }

    private PersistentVolumeClaim ensure(Place place) {
        var storage = new DataStorage(pass.objects, place.node());
        PersistentVolumeClaim claim = storage.ensure(
                spec.storage(),
                () -> pass.recordedId().isEmpty()
                        ? storage.adoptingOrEmpty(spec.storage())
                        : replacement(place, storage));
        if (claim.getSpec().getVolumeName() == null && Placement.hasOtherClass(place.node(), claim, spec.storage())) {
            storage.current()
                    .filter(found -> found.getSpec().getVolumeName() == null)
                    .ifPresent(pass.objects::delete);
            throw new Obstacle(
                    "Moving",
                    "The claim \"%s\" has no volume yet, and is made anew in its new class."
                            .formatted(place.node().dataClaimName()));
        }
        ReplicaStatus.Replica state = replicas.report().stateOf(place);
        if (DataStorage.isRebuilding(claim)
                && DataStorage.isBound(claim)
                && place.isReady()
                && state != null
                && state.inStep()
                && storage.current().filter(DataStorage::isRebuilding).isPresent()) {
            storage.rebuilt(claim);
            pass.event(
                    Tone.NEWS,
                    "ReplicaRebuilt",
                    "The replica %s has a whole copy, and is in step.".formatted(place.name()));
        }
        return claim;
    }

    /** For a node that has served. */
    private PersistentVolumeClaim replacement(Place place, DataStorage storage) {
        List<Place> holders = replicas.places().stream()
                .filter(other -> other.holdsData() && !other.equals(place))
                .toList();
        boolean covered = replicas.leader().filter(holders::contains).isPresent()
                || holders.size() > replicas.places().size() / 2
                || (!holders.isEmpty() && replicas.isNew(place));
        boolean retained = storage.retained().isPresent();
        if (covered || (!holders.isEmpty() && !retained)) {
            if (place.set().isPresent()) {
                pass.event(
                        Tone.WARNING,
                        "ReplicaLost",
                        "The claim of %s is gone. It gets an empty one, and is rebuilt from the others."
                                .formatted(place.name()));
            }
            return storage.forRebuilding(spec.storage());
        }
        if (retained) {
            // After a move, the volume that the spec names is no longer the node's.
            return storage.adoptingOrEmpty(
                    new StorageSpec(spec.storage().size(), spec.storage().storageClassName(), null));
        }
        if (replicas.areReplicated() && !pass.resource.mayDiscardData()) {
            throw new Obstacle(
                    "DisksLost",
                    "No replica's claim holds the data, so \"%s\" is not made anew: the volume would be empty. Restore from a backup into a new resource, or annotate with %s=true to start empty."
                            .formatted(place.node().dataClaimName(), Names.DISCARD_ANNOTATION));
        }
        return storage.adoptingOrEmpty(spec.storage());
    }

    /** The size to run the node with, which every disk must have room for. */
    Optional<Long> usableBytes(Map<Place, PersistentVolumeClaim> claims) {
        return claims.values().stream()
                .map(claim -> DataStorage.usableBytes(claim, spec.storage()))
                .min(Long::compare);
    }

    /** A disk that is about to be dropped is left as it is. */
    void grow(Map<Place, PersistentVolumeClaim> claims) {
        claims.forEach((place, claim) -> {
            if (!Placement.isMisplaced(place, spec)) {
                pass.attempt(() -> new DataStorage(pass.objects, place.node()).grow(claim, spec.storage()));
            }
        });
    }
}
