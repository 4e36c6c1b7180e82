package io.flexcache.operator.reconcile;

import io.flexcache.crds.Names;
import io.flexcache.operator.apply.DataStorage;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.status.Finding;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Whether a deleted resource may go, and with or without its data. It is the condition Deleting. */
record Verdict(String reason, String message) {
    private static final String REMOVE = "RemovingStorage";
    private static final String KEEP = "KeepingStorage";
    private static final String DRAINING = "Draining";
    private static final int MAX_NAMES = 5;

    static Verdict removeStorage(String why) {
        return new Verdict(REMOVE, why + " Its storage is being removed.");
    }

    static Verdict keepStorage(Pass pass, String why) {
        List<String> claims = Place.taken(pass.objects)
                .map(node -> "\"" + node.dataClaimName() + "\"")
                .sorted()
                .toList();
        return new Verdict(
                KEEP,
                claims.size() > 1
                        ? "%s The claims %s are kept, and a new resource of this name adopts them."
                                .formatted(why, some(claims))
                        : "%s The claim %s is kept, and a new resource of this name adopts it."
                                .formatted(
                                        why,
                                        claims.isEmpty()
                                                ? "\"" + pass.node.dataClaimName() + "\""
                                                : claims.getFirst()));
    }

    /** The verdict of several constituents, by their pods: the one that holds most back. */
    static Verdict together(Map<String, Verdict> each) {
        var worst = Collections.min(
                each.entrySet(), Comparator.comparing(entry -> entry.getValue().rank()));
        Verdict verdict = worst.getValue();
        long held =
                each.values().stream().filter(other -> !letsGo(other.reason)).count();
        if (each.size() == 1 || held == 0) {
            return verdict;
        }
        return new Verdict(
                verdict.reason,
                "%s: %s Waiting for %d of %d constituents."
                        .formatted(worst.getKey(), verdict.message, held, each.size()));
    }

    private int rank() {
        return List.of(DRAINING, KEEP, REMOVE).indexOf(reason);
    }

    boolean isBlocked() {
        return rank() < 0;
    }

    /** For a constituent whose disk cannot be kept, since the others' are going. */
    Verdict withoutKeeping() {
        return reason.equals(KEEP)
                ? blocked(
                        "NodeNotReady",
                        "the constituent was never ready, so what its disk holds is unknown",
                        "Repair it",
                        "lose that")
                : this;
    }

    static Verdict blocked(String reason, String why, String remedy, String loss) {
        return new Verdict(
                reason,
                "Cannot delete: %s. %s, or annotate with %s=true to %s."
                        .formatted(why, remedy, Names.DISCARD_ANNOTATION, loss));
    }

    static Verdict salvaged(String where) {
        return blocked(
                "FilesSetAside",
                "salvaged files are still in " + where,
                "Copy them out and empty that folder",
                "lose them");
    }

    static Verdict inUse(List<String> pods) {
        return blocked(
                "InUse", "the claim is used by the pods " + some(pods), "Stop them", "leave their mounts hanging");
    }

    /** For a node that has never answered. No claim was offered to applications, but only an unbound disk is surely empty. */
    static Verdict neverStarted(Pass pass, List<Place> places) {
        return places.stream()
                        .map(place -> new DataStorage(pass.objects, place.node()))
                        .anyMatch(storage -> storage.current()
                                .filter(claim -> DataStorage.isBound(claim) || storage.isAdopted(claim))
                                .isPresent())
                ? keepStorage(pass, "The node was never ready.")
                : removeStorage("The node never had a disk.");
    }

    static Verdict withoutSpec(Pass pass) {
        return pass.resource.mayDiscardData() || !pass.hasPods()
                ? keepStorage(pass, "The spec cannot be read.")
                : blocked("UnreadableSpec", "the spec cannot be read", "Correct it", "stop the node as it is");
    }

    static String some(List<String> names) {
        String first = names.stream().limit(MAX_NAMES).collect(Collectors.joining(", "));
        return names.size() <= MAX_NAMES ? first : "%s and %d more".formatted(first, names.size() - MAX_NAMES);
    }

    static boolean letsGo(String reason) {
        return reason.equals(KEEP) || removesStorage(reason);
    }

    static boolean removesStorage(String reason) {
        return reason.equals(REMOVE);
    }

    Finding finding() {
        boolean proceeding = !isBlocked();
        return Finding.of(
                Finding.DELETING, true, reason, message, proceeding ? Finding.Tone.NEWS : Finding.Tone.WARNING);
    }
}
