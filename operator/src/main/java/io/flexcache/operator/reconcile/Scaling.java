package io.flexcache.operator.reconcile;

import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.text.Counts;
import io.flexcache.crds.NodeSpec;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.replica.Membership;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.status.Finding.Tone;
import io.flexcache.volume.UserError;
import java.util.List;
import java.util.Optional;

/** Carries out what {@link Membership} decides for one node. */
record Scaling(Pass pass, NodeSpec spec, Replicas replicas) {
    /** Takes one step towards that many replicas, and says what is under way. */
    Optional<Obstacle> step(int wanted) {
        var membership = new Membership(
                replicas.seats(),
                wanted,
                replicas.report().leader(),
                pass.recordedId().isPresent());
        String doing;
        try {
            doing = take(membership.next());
        } catch (UserError refusal) {
            // The leader may have changed since it was asked, and the next pass asks again.
            doing = "The leader answered: " + refusal.getMessage();
        }
        if (doing.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(
                membership.isMoving()
                        ? new Obstacle("Moving", "The data is moving to new disks. " + doing)
                        : new Obstacle("Scaling", "Going to %s. %s".formatted(Counts.of(wanted, "replica"), doing)));
    }

    private String take(Membership.Step step) {
        return switch (step) {
            case Membership.Settled() -> "";
            case Membership.Wait(String why) -> why;
            case Membership.Add(int count) -> add(count);
            case Membership.HandOver(String from, String to) -> {
                requireNothingSalvaged(replicas.named(from));
                leadersAdmin().replicas().handOver(to);
                yield "%s hands over to %s.".formatted(from, to);
            }
            case Membership.Remove(String name) -> {
                requireNothingSalvaged(replicas.named(name));
                leadersAdmin().replicas().remove(name);
                yield "Dropping %s.".formatted(name);
            }
            case Membership.Discard(String name) -> {
                requireNothingSalvaged(replicas.named(name));
                discard(replicas.named(name));
                yield "Dropping %s.".formatted(name);
            }
        };
    }

    private AdminClient leadersAdmin() {
        return replicas.leader().flatMap(replicas::reach).orElseThrow();
    }

    private String add(int count) {
        requireAnImageWithReplicas();
        List<Node> free = replicas.add(count);
        return pass.recordedId().isEmpty()
                ? ""
                : "Adding %s."
                        .formatted(Verdict.some(free.stream().map(Node::podName).toList()));
    }

    /** An older node would not start again with a replica's flags. */
    private void requireAnImageWithReplicas() {
        if (replicas.speaker()
                .filter(place -> place.isReady()
                        && place.pod()
                                .orElseThrow()
                                .getSpec()
                                .getContainers()
                                .getFirst()
                                .getImage()
                                .equals(spec.pod().image()))
                .flatMap(replicas::reach)
                .filter(admin -> !admin.node().settings().containsKey(Setting.MAX_REBUILD_BYTES_PER_SECOND.key()))
                .isPresent()) {
            throw new Obstacle(
                    "ImageTooOld",
                    "The image of spec.pod.image has no replicas, which a move needs too. Name a newer one, or none.");
        }
    }

    private void requireNothingSalvaged(Place going) {
        replicas.salvagedAt(going).ifPresent(folder -> {
            throw new Obstacle(
                    "FilesSetAside",
                    "Cannot drop %s, whose folder %s still has salvaged files. Copy them out and empty it."
                            .formatted(going.name(), folder));
        });
    }

    /** The disk goes a pass later than the pod, since a replica that runs could yet join and be needed for a majority. */
    private void discard(Place place) {
        replicas.discard(place);
        if (place.pod().isPresent()
                || place.set().filter(set -> set.getSpec().getReplicas() > 0).isPresent()) {
            place.stop(pass.objects);
            return;
        }
        place.remove(pass.objects);
        if (place.set().isPresent()) {
            pass.event(Tone.NEWS, "ReplicaDropped", "The replica %s and its disk are removed.".formatted(place.name()));
        }
    }
}
