package io.flexcache.operator.reconcile;

import io.flexcache.crds.Names;
import io.flexcache.operator.apply.DataStorage;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.status.Finding;
import java.util.List;
import java.util.stream.Collectors;

/** Whether a deleted resource may go, and with or without its data. It is the condition Deleting. */
record Verdict(String reason, String message) {
    private static final String REMOVE = "RemovingStorage";
    private static final String KEEP = "KeepingStorage";
    private static final int MAX_NAMES = 5;

    static Verdict removeStorage(String why) {
        return new Verdict(REMOVE, why + " Its storage is being removed.");
    }

    static Verdict keepStorage(Node node, String why) {
        return new Verdict(
                KEEP,
                "%s The claim \"%s\" is kept, and a new resource of this name adopts it."
                        .formatted(why, node.dataClaimName()));
    }

    static Verdict blocked(String reason, String why, String remedy, String loss) {
        return new Verdict(
                reason,
                "Cannot delete: %s. %s, or annotate with %s=true to %s."
                        .formatted(why, remedy, Names.DISCARD_ANNOTATION, loss));
    }

    static Verdict inUse(List<String> pods) {
        return blocked(
                "InUse", "the claim is used by the pods " + some(pods), "Stop them", "leave their mounts hanging");
    }

    /** For a node that has never answered. No claim was offered to applications, but only an unbound disk is surely empty. */
    static Verdict neverStarted(Pass pass) {
        return pass.storage
                        .current()
                        .filter(claim -> DataStorage.isBound(claim) || pass.storage.isAdopted(claim))
                        .isPresent()
                ? keepStorage(pass.node, "The node was never ready.")
                : removeStorage("The node never had a disk.");
    }

    static Verdict withoutSpec(Pass pass) {
        return pass.resource.mayDiscardData() || pass.pod().isEmpty()
                ? keepStorage(pass.node, "The spec cannot be read.")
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
        boolean proceeding = letsGo(reason) || reason.equals("Draining");
        return Finding.of(
                Finding.DELETING, true, reason, message, proceeding ? Finding.Tone.NEWS : Finding.Tone.WARNING);
    }
}
